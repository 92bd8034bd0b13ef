using LensScanner.Devices.Sensors;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace LensScanner.Service.Hosting;

/// <summary>Unhealthy is what needs a person now. Degraded is a device or a sensor that has failed, and may come back.</summary>
internal static class RigHealthChecks
{
    private const string ProblemsKey = "problems";

    public static IServiceCollection AddRigHealthChecks(this IServiceCollection services)
    {
        var checks = services.AddHealthChecks();
        Add("hold", HealthStatus.Unhealthy, parts => [parts.Engine.Status.Hold is { IsFault: true } hold ? hold.Reason : null]);
        Add("check", HealthStatus.Unhealthy, parts => [parts.Engine.Status.FailedCheck?.Reason]);
        Add("flow's store", HealthStatus.Unhealthy, parts => [parts.Meter?.StorageProblem]);
        Add("safety", HealthStatus.Unhealthy, parts => parts.Engine.Rig.Unsafe);
        Add("devices", HealthStatus.Degraded, parts => parts.Engine.Rig.Problems);
        Add("sensors", HealthStatus.Degraded, parts => (parts.Meter?.Readings ?? []).Where(HasBeenTried).Select(reading => reading.Problem));
        return services;

        void Add(string name, HealthStatus failure, Func<ServiceParts, IEnumerable<string?>> problems) =>
            checks.Add(new(name, provider => new Check(provider.GetRequiredService<ServiceParts>(), problems), failure, tags: null));
    }

    /// <summary>Each in a sentence.</summary>
    public static List<string> Problems(this HealthReport report) =>
        [.. report.Entries.Values.SelectMany(entry => entry.Data.GetValueOrDefault(ProblemsKey) as string[] ?? [entry.Description!]).Distinct()];

    private static bool HasBeenTried(SensorReading reading) => reading.Time is not null || reading.Status != ReadingStatus.Stale;

    private sealed class Check(ServiceParts parts, Func<ServiceParts, IEnumerable<string?>> find) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            string[] problems = [.. find(parts).OfType<string>()];
            var status = problems.Length > 0 ? context.Registration.FailureStatus : HealthStatus.Healthy;
            return Task.FromResult(new HealthCheckResult(status, data: new Dictionary<string, object> { [ProblemsKey] = problems }));
        }
    }
}
