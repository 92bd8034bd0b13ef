namespace LensScanner.Cli.Tests.Compatibility;

internal static class CompatibilityRig
{
    /// <summary>A rig file as a user of the first release would have written it.</summary>
    public const string Text = """
        {
          "name": "Simulated bench",
          "screen":   { "distance": 100, "u": 0.02 },
          "stage":    { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001, "uScale": 2e-5, "timeout": 30 },
          "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001, "uScale": 2e-5 },
          "laser":    { "driver": "grbl", "port": "simulated" },
          "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01, "timeout": 30 },
          "scan": { "from": -10, "to": 10, "points": 10, "settle": 0 },
          "sensors": [
            { "driver": "sdp810", "port": "simulated", "period": 0.1, "ambient": false, "readings": [{ "name": "dP", "of": "differentialPressure", "u": 0.05 }] },
            { "driver": "lps22hb", "port": "simulated", "period": 0.1, "ambient": false, "readings": [{ "name": "P", "of": "pressure", "u": 0.05 }] },
            { "driver": "sht4x", "port": "simulated", "period": 0.1, "ambient": false, "readings": [{ "name": "T", "of": "temperature", "u": 0.1 }] }
          ],
          "flow": { "model": "simulated", "period": 0.1 },
          "simulation": { "lens": { "radius": 50, "aperture": 26, "back": { "radius": -100 } }, "flow": { "rate": 0.45 }, "instant": true, "seed": 1 }
        }
        """;
}
