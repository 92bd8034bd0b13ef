using System.Globalization;
using System.Net.ServerSentEvents;
using LensScanner.Metrology;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Hosting;

namespace LensScanner.Service.Api;

/// <summary>The next points or samples of a job.</summary>
/// <param name="State">As JSON on one line. It was read before the items, so a job that has ended has no more to come.</param>
internal sealed record JobPage<T>(List<(long Index, T Item)> Items, string State, bool HasEnded);

/// <summary>Reads the page after an index.</summary>
internal delegate Task<JobPage<T>> PageReader<T>(long after);

/// <summary>A job's items, as a list or as events. Each client reads the store at its own pace, so the scan never knows of it.</summary>
internal sealed class EventStreams(IHostApplicationLifetime lifetime)
{
    /// <summary>The most items that one client has in memory.</summary>
    public const int PageSize = 250;

    /// <summary>The state is sent again after so many polls with no news, so that a proxy does not close the connection.</summary>
    private const int QuietPolls = 50;

    /// <summary>On the real clock, as it paces the network and not the measurement.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>A JSON list that is sent a page at a time.</summary>
    public static async Task<JsonHttpResult<IAsyncEnumerable<T>>> ListAsync<T>(long? after, int limit, PageReader<T> read)
    {
        // The first page is read now, while an unknown id can still be answered with its status.
        var first = await read(after ?? -1);
        return TypedResults.Json(Items().Take(limit), AnswerJson.Compact);

        async IAsyncEnumerable<T> Items()
        {
            for (var page = first; page.Items is [.., var last]; page = await read(last.Index))
            {
                foreach (var (_, item) in page.Items)
                {
                    yield return item;
                }
            }
        }
    }

    /// <summary>Each item once and in order from Last-Event-ID on, and the state whenever it has changed.</summary>
    public async Task<ServerSentEventsResult<string>> StreamAsync<T>(HttpContext context, string itemName, long? after, PageReader<T> read)
    {
        var start = LastEventId(context.Request) ?? after ?? -1;
        var first = await read(start);
        context.Response.Headers["X-Accel-Buffering"] = "no";

        // A page then leaves in a few packets, and not in one for each event.
        context.Response.Body = new BufferedStream(context.Response.Body, bufferSize: 1 << 14);
        return TypedResults.ServerSentEvents(Events(context, itemName, start, first, read));
    }

    private static long? LastEventId(HttpRequest request) => request.Headers["Last-Event-ID"].ToString() switch
    {
        "" => null,
        var id when long.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var index) => index,
        _ => throw new BadInputException("Last-Event-ID must be the id of an event, which is a whole number."),
    };

    /// <summary>It ends with the job, or when the client or the service goes. The client then comes back with its last id.</summary>
    private async IAsyncEnumerable<SseItem<string>> Events<T>(HttpContext context, string itemName, long last, JobPage<T> page, PageReader<T> read)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, lifetime.ApplicationStopping);
        string? sentState = null;
        for (var polls = 1; ; polls++)
        {
            foreach (var (index, item) in page.Items)
            {
                last = index;
                yield return new(AnswerJson.WriteCompact(item), itemName) { EventId = index.ToString(CultureInfo.InvariantCulture) };
            }

            var hasCaughtUp = page.Items.Count < PageSize;
            if (hasCaughtUp && (page.State != sentState || polls % QuietPolls == 0))
            {
                sentState = page.State;
                yield return new(page.State, "state");
            }

            await context.Response.Body.FlushAsync(context.RequestAborted);
            if (hasCaughtUp && page.HasEnded)
            {
                yield break;
            }

            await Task.Delay(hasCaughtUp ? PollInterval : TimeSpan.Zero, ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (ending.IsCancellationRequested)
            {
                yield break;
            }

            page = await read(last);
        }
    }
}
