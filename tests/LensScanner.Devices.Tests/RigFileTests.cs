using System.Globalization;
using System.Text;
using CsCheck;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Tests;

public sealed class RigFileTests
{
    private const string Example = """
        {
          "screen":   { "distance": 100, "u": 0.01 },
          "stage":    { "driver": "grbl", "port": "/dev/ttyUSB0", "axis": "X", "min": -15, "max": 15, "u": 0.001 },
          "carriage": { "driver": "grbl", "port": "/dev/ttyUSB0", "axis": "Y", "min": -90, "max": 90, "u": 0.001 },
          "detector": { "driver": "conex-psd", "port": "/dev/ttyUSB1", "u": 0.01 }
        }
        """;

    private static readonly RigSettings Expected = new()
    {
        Screen = new() { Distance = 100, U = 0.01 },
        Stage = new() { Driver = "grbl", Port = "/dev/ttyUSB0", Axis = "X", Min = -15, Max = 15, U = 0.001 },
        Carriage = new() { Driver = "grbl", Port = "/dev/ttyUSB0", Axis = "Y", Min = -90, Max = 90, U = 0.001 },
        Detector = new() { Driver = "conex-psd", Port = "/dev/ttyUSB1", U = 0.01 },
    };

    [Theory]
    [InlineData("{\n", "{\n")]
    [InlineData("{\n", "// Bench 2\n{ \"$schema\": \"rig.json\", \"version\": 1, /* none */ \"name\": null,\n")]
    [InlineData("0.01 }\n}", "0.01, },\n} // end")]
    [InlineData("\"driver\": \"grbl\"", "\"DRIVER\": \"Grbl\"")]
    [InlineData("\"X\"", "\"x\"")]
    [InlineData("\n", " // note\r")]
    public void The_example_is_read_however_it_is_typed(string original, string typed) =>
        Assert.Equal(Expected, RigFile.Parse(Example.Replace(original, typed, StringComparison.Ordinal), "rig.json").Settings);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void It_is_read_however_it_was_saved(int codePage, bool withMark)
    {
        using var folder = new ScratchFolder();
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var text = "{ \"name\": \"Prüfstand ±1 µm\"," + Example[1..].ReplaceLineEndings("\r\n");
        File.WriteAllBytes(folder.PathOf("rig.json"), [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);

        Assert.Equal(Expected with { Name = "Prüfstand ±1 µm" }, RigFile.Load(folder.PathOf("rig.json")).Settings);
    }

    [Theory]
    [InlineData(1250, "Ława optyczna")]
    [InlineData(1251, "Стенд")]
    [InlineData(936, "光学平台")]
    public void A_name_in_another_code_page_is_not_misread_but_a_comment_does_no_harm(int codePage, string words)
    {
        using var folder = new ScratchFolder();
        var (encoding, path) = (CodePagesEncodingProvider.Instance.GetEncoding(codePage)!, folder.PathOf("rig.json"));

        File.WriteAllText(path, $"// {words}\n{Example}", encoding);
        Assert.Equal(Expected, RigFile.Load(path).Settings);

        File.WriteAllText(path, $"{{ \"name\": \"{words}\",{Example[1..]}", encoding);
        Assert.EndsWith("save the file as UTF-8.", Assert.Throws<RigFileException>(() => RigFile.Load(path)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"distance\"", "\"distnace\"", "line 2: \"screen.distnace\" is not a known key; did you mean \"distance\"?")]
    [InlineData("\"carriage\"", "\"simulaton\"", "line 4: \"simulaton\" is not a known key; did you mean \"simulation\"?")]
    [InlineData("\"max\": 15, ", "", "line 3: \"stage.max\" is missing.")]
    [InlineData("\"max\": 15", "\"max\": 15, \"Max\": 16", "line 3: \"stage.Max\" is given twice, first on line 3.")]
    [InlineData("\"max\": 15", "\"max\": \"15\"", "line 3: \"stage.max\" must be a number, not the text \"15\".")]
    [InlineData("\"max\": 15", "\"max\": null", "line 3: \"stage.max\" must be a number, not null.")]
    [InlineData("\"max\": 15", "\"max\": 1e999", "line 3: \"stage.max\" is too large")]
    [InlineData("\"max\": 15", "\"max\": -15", "line 3: \"stage.min\" must be less than \"max\" (they are -15 and -15).")]
    [InlineData("\"max\": 15", "\"max\": 15, \"sign\": 2", "line 3: \"stage.sign\" must be 1 or -1.")]
    [InlineData(
        "\"max\": 15", "\"max\": 15, \"carries\": \"lense\"", "line 3: \"stage.carries\" cannot be \"lense\"; did you mean \"lens\"?")]
    [InlineData("100, \"u\": 0.01", "100, \"u\": -0.01", "line 2: \"screen.u\" cannot be negative (it is -0.01).")]
    [InlineData("conex-psd", "conexpsd", "line 5: \"detector.driver\" cannot be \"conexpsd\"; did you mean \"conex-psd\"?")]
    [InlineData("\"Y\"", "\"X\"", "line 4: \"carriage.axis\" must differ from that of \"stage\", which is on the same port.")]
    [InlineData("ttyUSB1", "ttyUSB0", "line 5: \"detector.port\" is already taken by \"stage\"")]
    [InlineData("/dev/ttyUSB1", "tcp://bench", "line 5: \"detector.port\" must have the form tcp://host:port.")]
    [InlineData("grbl", "kdc101", "line 3: \"stage.countsPerMm\" is missing")]
    [InlineData("{\n", "{ \"version\": 2, \"new\": 1,\n", "line 1: \"version\" is 2, and this LensScanner reads up to 1; update it.")]
    [InlineData("100,", "100,5,", "line 2: this is not valid JSON at \"5, \"u\": 0.01 },\"; write numbers with a decimal point.")]
    [InlineData("-90", "−90", "line 4: this is not valid JSON at \"−90, \"max\": 90, \"u\": 0.001 },\"; use a plain hyphen")]
    public void A_mistake_is_named_with_its_place(string original, string typed, string expected)
    {
        var error =
            Assert.Throws<RigFileException>(() => RigFile.Parse(Example.Replace(original, typed, StringComparison.Ordinal), "rig.json"));

        Assert.StartsWith($"rig.json, {expected}", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void What_is_no_rig_file_is_refused()
    {
        using var folder = new ScratchFolder();

        Assert.EndsWith("there is no such rig file.", Refusal(folder.PathOf("absent.json")), StringComparison.Ordinal);
        Assert.EndsWith("this is a folder, not a rig file.", Refusal(folder.Root), StringComparison.Ordinal);
        Assert.EndsWith("the rig file is empty.", Refusal(folder.Write("empty.json", "\n")), StringComparison.Ordinal);
        Assert.EndsWith("must be a section in { }, not a list.", Refusal(folder.Write("list.json", "[]")), StringComparison.Ordinal);
        Assert.EndsWith(
            "larger than 1 MiB.", Refusal(folder.Write("large.json", Example.PadRight(RigFile.MaxBytes + 1))), StringComparison.Ordinal);

        static string Refusal(string path) => Assert.Throws<RigFileException>(() => RigFile.Load(path)).Message;
    }

    [Fact]
    public void Settings_survive_storage_in_a_locale_with_decimal_commas()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NegativeSign) = (",", "−");
        var (before, settings) = (CultureInfo.CurrentCulture, Expected with
        {
            Stage = Expected.Stage with { Port = "tcp://bench:23", Min = -0.1, Max = 1.0 / 3, Carries = StageLoad.Lens },
            Laser = new() { Driver = "gpio", Port = "/dev/gpiochip0", Pin = 17 },
            Thermal = new() { U = 0.5 },
        });
        CultureInfo.CurrentCulture = culture;
        try
        {
            Assert.Equal(settings, RigFile.FromJson(RigFile.ToJson(settings)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Any_edit_gives_settings_that_can_be_stored_or_one_line_of_complaint()
    {
        var insertion = Gen.OneOf(Gen.String[0, 3], Property.AnyOf("null", "[]", "{}", "\"", "\\ud800", "-", "1e400", "//", "\"\"", "0"));
        Property.Holds(Gen.Select(Gen.Int[0, Example.Length], Gen.Int[0, 12], insertion), edit =>
        {
            var (at, removed, inserted) = edit;
            try
            {
                var settings =
                    RigFile.Parse(Example[..at] + inserted + Example[Math.Min(at + removed, Example.Length)..], "rig.json").Settings;
                Assert.Equal(settings, RigFile.FromJson(RigFile.ToJson(settings)));
            }
            catch (RigFileException error)
            {
                Assert.Matches(@"^rig\.json[^\n]*[.?]$", error.Message);
            }
        });
    }
}
