using System.Net.Sockets;
using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Flow;
using LensScanner.Documents.Certificates;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Service.Api;
using LensScanner.Service.Dashboard;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;
using Serilog.Events;

namespace LensScanner.Service.Hosting;

/// <summary>What the service is given to work with. All of it stays its owner's to close.</summary>
internal sealed record ServiceParts(RigEngine Engine, ILogger Log)
{
    /// <summary>Null if the rig has no sensors.</summary>
    public FlowMeter? Meter { get; init; }

    public CertificateSettings Certificates { get; init; } = new(new Laboratory(), new ToleranceScheme(new DecisionRule()));

    /// <summary>What the operator of a simulated bench should know of the lens that a certification will find there.</summary>
    public string? SimulatedLens { get; init; }
}

/// <summary>An engine behind HTTP, in a terminal, under systemd or as a Windows service.</summary>
internal static class ServiceHost
{
    /// <summary>How long clients are waited for at the end. The rig is waited for however long it takes.</summary>
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(2);

    /// <param name="listening">Told the addresses, once requests are being answered.</param>
    /// <param name="ending">Ends the service, with the rig safe and its job left to go on at the next start.</param>
    public static async Task RunAsync(ServiceParts parts, Access access, Action<IReadOnlyList<string>> listening, CancellationToken ending)
    {
        await using var app = Build(parts, access);
        try
        {
            await app.StartAsync(ending);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            var urls = string.Join(" and ", access.Urls);
            throw new BadInputException($"The service cannot listen on {urls} ({error.GetBaseException().Message}); choose another address with --urls.", error);
        }

        listening([.. app.Urls]);
        await app.WaitForShutdownAsync(ending);

        // It is cancelled if the service ended before the engine began.
        if (app.Services.GetRequiredService<EngineService>().ExecuteTask is { IsCanceled: false } engine)
        {
            await engine;
        }
    }

    private static WebApplication Build(ServiceParts parts, Access access)
    {
        // An empty builder reads no settings file and no environment variable, so nothing can open an address that was not checked.
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ApplicationName = typeof(ServiceHost).Assembly.GetName().Name, ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseUrls([.. access.Urls]).ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = RequestLimits.MaxBodyBytes;
        });
        builder.Services.AddHosting(parts.Log).AddEngine(parts).AddSingleton(new Guard(access))
            .AddProblems().AddRequestLimits().AddRigHealthChecks().AddApiDescription();

        var app = builder.Build();
        app.UseProblems().UseRouting().Use(app.Services.GetRequiredService<Guard>().InvokeAsync).UseRateLimiter();
        Routes<ScanRoutes>().Map(app.MapGroup("/api/scans").WithTags("Scans"));
        Routes<ResultRoutes>().Map(app.MapGroup("/api").WithTags("Scans"));
        Routes<CalibrationRoutes>().Map(app.MapGroup("/api").WithTags("Calibrations and checks"));
        Routes<MonitorRoutes>().Map(app.MapGroup("/api/monitors").WithTags("Recordings of R(t)"));
        Routes<CertificationRoutes>().Map(app.MapGroup("/api").WithTags("Certificates"));
        Routes<RigRoutes>().Map(app.MapGroup("/api").WithTags("Rig"));
        Routes<CameraRoutes>().Map(app.MapGroup("/api").WithTags("Rig"));
        Routes<FlowRoutes>().Map(app.MapGroup("/api").WithTags("Sensors and flow"));
        Routes<OperationRoutes>().Map(app.MapGroup("").WithTags("Operations"));
        DashboardFiles.Map(app);
        return app;

        T Routes<T>() => ActivatorUtilities.CreateInstance<T>(app.Services);
    }

    private static IServiceCollection AddHosting(this IServiceCollection services, ILogger log)
    {
        // The host's own failures reach the user as exceptions, and a health check's as its answer.
        var frameworkLog = new LoggerConfiguration().MinimumLevel.Warning()
            .MinimumLevel.Override("Microsoft.Extensions.Hosting", LogEventLevel.Fatal)
            .MinimumLevel.Override("Microsoft.Extensions.Diagnostics.HealthChecks", LogEventLevel.Fatal)
            .WriteTo.Logger(log).CreateLogger();
        return services.AddRoutingCore()
            .AddSingleton<IHostLifetime, CommandLifetime>().AddSystemd().AddWindowsService(service => service.ServiceName = "LensScanner")
            .Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout)
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .AddSerilog(frameworkLog);
    }

    private static IServiceCollection AddEngine(this IServiceCollection services, ServiceParts parts)
    {
        var folder = parts.Engine.Store.Folder;
        var clock = parts.Engine.Clock;
        return services.AddSingleton(parts).AddSingleton(parts.Engine).AddSingleton(parts.Certificates)
            .AddSingleton<EngineService>().AddHostedService(provider => provider.GetRequiredService<EngineService>())
            .AddSingleton(new CertificateDesk(folder, clock, CertificateDocuments.Render)).AddSingleton<CertificationWorkflow>()
            .AddSingleton(_ => new StoreReader(folder)).AddKeyedSingleton(nameof(RigRoutes), (_, _) => new StoreReader(folder))

            // A recording can be so long that fits must not wait behind it.
            .AddKeyedSingleton(JobKind.Scan, (_, _) => new ResultCache(folder, clock))
            .AddKeyedSingleton(JobKind.Monitor, (_, _) => new ResultCache(folder, clock))
            .AddSingleton<EventStreams>().AddSingleton<RigMetrics>();
    }

    /// <summary>The command line handles the signals itself, as it does for every command.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
