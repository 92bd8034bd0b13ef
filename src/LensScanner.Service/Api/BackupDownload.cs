using System.IO.Compression;
using LensScanner.Acquisition.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LensScanner.Service.Api;

/// <summary>A backup as a zip archive. It is made whole before its first byte is sent, so that a failure is answered as one.</summary>
internal sealed class BackupDownload(string dataFolder, DateTimeOffset now) : IResult
{
    public Task ExecuteAsync(HttpContext httpContext) =>
        Task.Factory.StartNew(() => Send(httpContext), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Send(HttpContext context)
    {
        var scratch = Directory.CreateTempSubdirectory("lensscanner-backup-");
        try
        {
            var name = Invariant($"lensscanner-data-{now.UtcDateTime:yyyyMMdd-HHmm}");
            var backup = Backup.Make(dataFolder, Path.Combine(scratch.FullName, name));
            context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
            context.Response.ContentType = "application/zip";
            context.Response.Headers.ContentDisposition = $"attachment; filename=\"{name}.zip\"";
            ZipFile.CreateFromDirectory(backup.Folder, context.Response.Body, CompressionLevel.Fastest, includeBaseDirectory: true);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
