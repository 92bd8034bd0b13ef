using System.Globalization;
using System.Text;
using LensScanner.Acquisition.Jobs;
using LensScanner.Metrology;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LensScanner.Service.Api;

/// <summary>One look at a job, for an event stream.</summary>
/// <param name="Items">The next points or samples, each with its index, as JSON on one line.</param>
/// <param name="State">As JSON on one line. It was read before the items, so a job that has ended has no more to come.</param>
internal sealed record Glance(List<(long Index, string Json)> Items, string State, bool HasEnded);

/// <summary>The answers that last: event streams and downloads. Each reads the store at its own pace, so the scan never knows of it.</summary>
internal sealed class Traffic(string dataFolder, CancellationToken stopping)
{
    public const int MaxStreams = 200;
    public const int MaxDownloads = 8;

    /// <summary>The most items that one client has in memory.</summary>
    public const int Page = 250;

    private const int LooksBetweenHeartbeats = 50;

    // The real clock's, as it paces the network and not the measurement.
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(200);

    private int _streams;
    private int _downloads;

    /// <summary>Server-sent events: each item once and in order from Last-Event-ID on, and the state whenever it has changed.</summary>
    public async Task StreamAsync(HttpContext context, string itemName, long? after, Func<long, Task<Glance>> look)
    {
        var last = context.Request.Headers["Last-Event-ID"].ToString() is not { Length: > 0 } id ? after ?? -1
            : long.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var index) ? index
            : throw new BadInputException("Last-Event-ID must be the id of an event, which is a whole number.");
        using var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        try
        {
            Admit(Interlocked.Increment(ref _streams), MaxStreams, "event streams");
            (context.Response.ContentType, context.Response.Headers["X-Accel-Buffering"]) = ("text/event-stream", "no");
            var (told, text) = ("", new StringBuilder());
            for (var looks = 1; ; looks++)
            {
                var (items, state, hasEnded) = await look(last);
                items.ForEach(item => text.Append(CultureInfo.InvariantCulture, $"id: {last = item.Index}\nevent: {itemName}\ndata: {item.Json}\n\n"));
                var isAbreast = items.Count < Page;
                text.Append(isAbreast && state != told ? $"event: state\ndata: {told = state}\n\n" : looks % LooksBetweenHeartbeats == 0 ? ":\n\n" : "");
                await (text.Length > 0 ? context.Response.WriteAsync(text.ToString(), either.Token) : Task.CompletedTask);
                text.Clear();
                if (isAbreast && hasEnded)
                {
                    return;
                }

                await Task.Delay(isAbreast ? Look : TimeSpan.Zero, either.Token);
            }
        }
        catch (OperationCanceledException) when (either.IsCancellationRequested)
        {
            // The client has gone, or will come back to the next service with its last id.
        }
        finally
        {
            Interlocked.Decrement(ref _streams);
        }
    }

    /// <summary>Sends a file as it is written, from a thread and a connection of its own.</summary>
    public async Task DownloadAsync(HttpContext context, string fileName, Action<JobStore, TextWriter> write)
    {
        try
        {
            Admit(Interlocked.Increment(ref _downloads), MaxDownloads, "downloads");
            context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
            (context.Response.ContentType, context.Response.Headers.ContentDisposition) = ("text/csv; charset=utf-8", $"attachment; filename=\"{fileName}\"");
            await Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            Interlocked.Decrement(ref _downloads);
        }

        void Write()
        {
            using var store = new JobStore(dataFolder);
            var output = new StreamWriter(context.Response.Body, bufferSize: 1 << 14);
            write(store, output);
            output.Flush();
        }
    }

    private static void Admit(int count, int most, string what)
    {
        if (count > most)
        {
            throw new BadHttpRequestException(Invariant($"There are already {most} {what}; try again later."), StatusCodes.Status429TooManyRequests);
        }
    }
}
