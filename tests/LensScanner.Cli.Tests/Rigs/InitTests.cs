using LensScanner.Cli.Rigs;
using LensScanner.Devices.Rigs;

namespace LensScanner.Cli.Tests.Rigs;

public sealed class InitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Rig => _folder.PathOf("bench/rig.json");

    [Fact]
    public async Task Every_shipped_rig_can_be_started_from_and_keeps_its_comments()
    {
        Assert.Equal(ConfigFolder.RigFiles, RigTemplates.Names.Select(name => $"{name}.json").Order(StringComparer.Ordinal));
        foreach (var name in RigTemplates.Names)
        {
            var json = await CommandLine.JsonAsync("init", "--like", name, "--rig", _folder.PathOf($"{name}.json"));

            var (written, shipped) = ((string)json["rig"]!, Checkout.PathOf($"config/{name}.json"));
            Assert.Equal(["  \"$schema\": \"rig.schema.json\","], File.ReadLines(written).Except(File.ReadLines(shipped)));
            Assert.Empty(File.ReadLines(shipped).Except(File.ReadLines(written)));
            Assert.Equivalent(RigFile.Load(shipped).Settings, RigFile.Load(written).Settings);
            Assert.Equal(File.ReadAllText(Checkout.PathOf("config/rig.schema.json")), File.ReadAllText(_folder.PathOf("rig.schema.json")));
        }
    }

    [Theory]
    [InlineData("rig.json")]
    [InlineData("rig.schema.json")]
    public async Task Nothing_is_overwritten_unless_that_is_asked_for(string name)
    {
        Directory.CreateDirectory(_folder.PathOf("bench"));
        var mine = _folder.Write($"bench/{name}", "mine");

        Assert.Contains("--force", await CommandLine.RefusalAsync("init", "--rig", Rig));
        Assert.Equal([mine], Directory.GetFiles(_folder.PathOf("bench")));
        Assert.Equal("mine", File.ReadAllText(mine));

        await CommandLine.JsonAsync("init", "--rig", Rig, "--force");
        Assert.NotEqual("mine", File.ReadAllText(mine));
    }

    [Fact]
    public async Task A_name_that_will_not_do_is_refused()
    {
        Assert.Contains("grbl-camera", await CommandLine.RefusalAsync("init", "--rig", Rig, "--like", "lab"));
        Assert.Contains("is a folder", await CommandLine.RefusalAsync("init", "--rig", _folder.Root, "--force"));
        Assert.Contains("schema's name", await CommandLine.RefusalAsync("init", "--rig", _folder.PathOf("rig.schema.json")));
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    public void Dispose() => _folder.Dispose();
}
