using System.Net.Sockets;
using LensScanner.Metrology;
using LensScanner.Service.Api;
using LensScanner.Service.Dashboard;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace LensScanner.Service.Hosting;

/// <summary>A station behind HTTP, in a terminal, under systemd or as a Windows service.</summary>
internal static class ServiceHost
{
    /// <param name="listening">Told the addresses, once requests are being answered.</param>
    /// <param name="ending">Ends the service, with the rig safe and its job left to go on at the next start.</param>
    public static async Task RunAsync(Station station, Access access, Action<IReadOnlyList<string>> listening, CancellationToken ending)
    {
        await using var app = Build(station, access);
        try
        {
            await app.StartAsync(ending);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            var (urls, cause) = (string.Join(" and ", access.Urls), error.GetBaseException().Message);
            throw new BadInputException($"The service cannot listen on {urls} ({cause}); choose another address with --urls.", error);
        }

        listening([.. app.Urls]);
        await using var told = ending.Register(app.Lifetime.StopApplication);
        try
        {
            // The rig is made safe first, and only then are clients waited for.
            await station.RunAsync(app.Lifetime.ApplicationStopping);
        }
        finally
        {
            await app.StopAsync(CancellationToken.None);
        }
    }

    private static WebApplication Build(Station station, Access access)
    {
        // An empty builder reads no settings file and no environment variable, so nothing can open an address that was not checked.
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ApplicationName = typeof(ServiceHost).Assembly.GetName().Name, ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseUrls([.. access.Urls]).ConfigureKestrel(kestrel =>
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, RequestBody.MaxBytes));
        builder.Services.AddRoutingCore()
            .AddSingleton<IHostLifetime, CallersLifetime>().AddSystemd().AddWindowsService(service => service.ServiceName = "LensScanner")
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2))
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .AddSerilog(new LoggerConfiguration().MinimumLevel.Warning()
                .MinimumLevel.Override("Microsoft.Extensions.Hosting", Serilog.Events.LogEventLevel.Fatal)
                .WriteTo.Logger(station.Parts.Context.Log).CreateLogger())
            .AddApiDescription();

        var app = builder.Build();
        var (guard, traffic) = (new Guard(access), new Traffic(station.Parts.DataFolder, app.Lifetime.ApplicationStopping));
        app.Use(new Problems(station.Parts.Context.Log).InvokeAsync).UseRouting().Use(guard.InvokeAsync);
        new ScanRoutes(station, traffic).Map(app.MapGroup("/api/scans").WithTags("Scans"));
        new MonitorRoutes(station, traffic).Map(app.MapGroup("/api/monitors").WithTags("Recordings of R(t)"));
        new CertificationRoutes(station).Map(app.MapGroup("/api").WithTags("Certificates"));
        new RigRoutes(station).Map(app.MapGroup("/api").WithTags("Rig"));
        new FlowRoutes(station.Parts.Meter, traffic).Map(app.MapGroup("/api").WithTags("Sensors and flow"));
        new OperationRoutes(station, guard).Map(app.MapGroup("").WithTags("Operations"));
        DashboardFiles.Map(app);
        return app;
    }

    /// <summary>The command line handles the signals itself, as it does for every command.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
