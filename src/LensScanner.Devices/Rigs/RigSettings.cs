namespace LensScanner.Devices.Rigs;

/// <summary>What a rig file says of a bench. Lengths are mm, angles rad and times s; a name in U is a standard uncertainty.</summary>
internal sealed record RigSettings
{
    public int Version { get; init; } = 1;

    public string? Name { get; init; }

    public required ScreenSettings Screen { get; init; }

    public required AxisSettings Stage { get; init; }

    public required DetectorSettings Detector { get; init; }

    public AxisSettings? Carriage { get; init; }

    public AxisSettings? ScreenAxis { get; init; }

    public DetectorSettings? FarDetector { get; init; }

    public AxisSettings? FarCarriage { get; init; }

    public BeamSettings Beam { get; init; } = new();

    public ThermalSettings? Thermal { get; init; }

    public ScanSettings Scan { get; init; } = new();
}

internal sealed record ScreenSettings
{
    /// <summary>From the screen to the lens's vertex.</summary>
    public required double Distance { get; init; }

    public double? U { get; init; }

    /// <summary>How much farther from the lens the second screen is.</summary>
    public double? Separation { get; init; }

    public double? USeparation { get; init; }

    /// <summary>How well the screen is square to the beam.</summary>
    public double? UTilt { get; init; }
}

internal sealed record BeamSettings
{
    /// <summary>Random error of the returning beam's direction at each point.</summary>
    public double? UAngle { get; init; }
}

internal sealed record ThermalSettings
{
    /// <summary>Of the lens and the bench, in °C. Results are corrected to 20 °C.</summary>
    public double Temperature { get; init; } = 20;

    public required double U { get; init; }

    /// <summary>Per kelvin. The default is N-BK7's.</summary>
    public double LensExpansion { get; init; } = 7.1e-6;

    /// <summary>Of the bench and its scales, per kelvin. The default is steel's.</summary>
    public double BenchExpansion { get; init; } = 11.5e-6;
}

/// <summary>The plan to follow where a scan gives none, and how each point is taken.</summary>
internal sealed record ScanSettings
{
    public double? From { get; init; }

    public double? To { get; init; }

    public int Points { get; init; } = 24;

    /// <summary>Readings averaged for each spot.</summary>
    public int Readings { get; init; } = 4;

    /// <summary>The wait between the end of a move and the first reading.</summary>
    public double Settle { get; init; } = 0.05;
}
