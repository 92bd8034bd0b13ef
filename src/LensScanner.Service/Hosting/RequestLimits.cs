using LensScanner.Metrology;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.DependencyInjection;

namespace LensScanner.Service.Hosting;

/// <summary>How much clients may ask at once, so that they cannot take the processor from a scan.</summary>
internal static class RequestLimits
{
    public const int MaxBodyBytes = 16 * 1024;

    public const string Streams = "event streams";
    public const string Downloads = "downloads";

    public const int UsualListed = 100;
    public const int MostListed = 1000;

    /// <summary>Each download has a thread of its own, and a stream only a timer.</summary>
    private static readonly Dictionary<string, int> MostAtOnce = new() { [Streams] = 200, [Downloads] = 8 };

    public static IServiceCollection AddRequestLimits(this IServiceCollection services) => services.AddRateLimiter(limiter =>
    {
        foreach (var (kind, most) in MostAtOnce)
        {
            limiter.AddConcurrencyLimiter(kind, options => options.PermitLimit = most);
        }

        limiter.OnRejected = async (rejected, _) =>
        {
            var kind = rejected.HttpContext.GetEndpoint()!.Metadata.GetRequiredMetadata<EnableRateLimitingAttribute>().PolicyName!;
            await Problems.WriteAsync(
                rejected.HttpContext, StatusCodes.Status429TooManyRequests, Invariant($"There are already {MostAtOnce[kind]} {kind}; try again later."));
        };
    });

    /// <summary>A query's <c>limit</c>.</summary>
    public static int Limit(int? limit, int usual = UsualListed, int most = MostListed) => limit switch
    {
        null => usual,
        >= 1 when limit <= most => limit.Value,
        _ => throw new BadInputException(Invariant($"\"limit\" must be from 1 to {most}.")),
    };
}
