using System.Net;
using System.Xml.Linq;
using static LensScanner.Service.Tests.TestService;

namespace LensScanner.Service.Tests.Api;

public sealed class CertificationTests
{
    private const string Details = """{ "thickness": 6, "uThickness": 0.01, "index": 1.5, "uIndex": 0.0001, "nominal": 15.4, "tolerance": 0.1 }""";

    [Fact]
    public async Task The_guided_job_keeps_the_rig_while_the_lens_is_turned_and_issues_one_certificate()
    {
        await using var service = await new TestService().StartAsync();
        var job = await service.SubmitAsync("""{ "lens": "Biconvex" }""", "certifications");
        await service.WaitForAsync(job, "turn", "step");
        await service.RestartAsync();

        Assert.Contains("has the rig", await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync("/api/scans")));
        await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync("/api/certifications"));
        await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync($"{job}/issue", Details));
        await service.PostAsync($"{job}/back");
        await service.WaitForAsync(job, "details", "step");
        Assert.Contains("not known", await ProblemAsync(
            HttpStatusCode.BadRequest, service.TryPostAsync($"{job}/issue", """{ "thickness": 6, "glass": "pyrex" }""")));

        // The faces have 10 D and 5 D, and 10 / (1 − 0.004 × 10) + 5 is 15.4167.
        var power = (await service.PostAsync($"{job}/assess", Details))["lenses"]![0]!["power"]!;
        Assert.Equal(15.4167, (double)power["value"]!, (double)power["U"]!);
        var number = (string?)(await service.PostAsync($"{job}/issue", Details))["certificate"];
        await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync($"{job}/issue", Details));

        var listed = Assert.Single((await service.GetAsync("/api/certificates"))["certificates"]!.AsArray())!;
        Assert.Equal((number, "pass", true), ((string?)listed["number"], (string?)listed["verdict"], (bool)listed["simulated"]!));
        Assert.Contains("SIMULATED", await service.Client.GetStringAsync($"/api/certificates/{number}/page"));
        Assert.Equal("digitalCalibrationCertificate",
            XDocument.Parse(await service.Client.GetStringAsync($"/api/certificates/{number}/xml")).Root!.Name.LocalName);
        await ProblemAsync(HttpStatusCode.NotFound, service.Client.GetAsync("/api/certificates/none"));
    }

    [Fact]
    public async Task Trying_again_after_a_failure_to_store_issues_no_second_certificate()
    {
        await using var service = await new TestService().StartAsync();
        var job = await service.SubmitAsync("{}", "certifications");
        await service.WaitForAsync(job, "turn", "step");
        await service.PostAsync($"{job}/back");
        await service.WaitForAsync(job, "details", "step");

        var inTheWay = Path.Combine(service.Folder, "certificates");
        File.WriteAllText(inTheWay, "");
        Assert.Contains("cannot be stored", await ProblemAsync(HttpStatusCode.InsufficientStorage, service.TryPostAsync($"{job}/issue", Details)));
        File.Delete(inTheWay);

        // This is what a crash just after the certificate's files were written leaves behind.
        var number = (string)(await service.PostAsync($"{job}/issue", Details))["certificate"]!;
        service.Engine.Store.Runs.Database.Execute("UPDATE certifications SET certificate = NULL");
        await service.RestartAsync();

        Assert.Contains(number, await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync($"{job}/issue", Details)));
        Assert.Equal(number, await service.ValueAsync(job, "certificate"));
        Assert.Single((await service.GetAsync("/api/certificates"))["certificates"]!.AsArray());
    }

    [Fact]
    public async Task It_does_not_begin_among_other_jobs_and_giving_up_frees_the_rig()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAndHoldAsync();
        Assert.Contains("is not finished", await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync("/api/certifications")));
        await service.PostAsync($"{scan}/cancel");

        var job = await service.SubmitAsync("{}", "certifications");
        await UntilAsync(() => service.Rig.IsWaiting);
        var abandoned = await service.PostAsync($"{job}/cancel");
        service.Rig.LiftBarrier();

        Assert.Equal(("abandoned", "cancelled"), ((string?)abandoned["step"], (string?)abandoned["front"]!["state"]));
        await service.AssertWholeAsync(await service.SubmitAsync());
        Assert.Equal(3, (await service.GetAsync("/api/scans"))["scans"]!.AsArray().Count);
    }
}
