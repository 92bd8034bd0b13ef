namespace LensScanner.Metrology.LensPower;

/// <summary>A quantity as a user gave it: one reading, or repeats.</summary>
/// <param name="Uncertainty">Of the one reading, or what the repeats have in common beyond their scatter. Null if not stated.</param>
internal sealed record Given(IReadOnlyList<double> Readings, double? Uncertainty = null)
{
    /// <summary>That in which the readings were written, if they have been converted from it.</summary>
    public WrittenUnit? WrittenIn { get; init; }

    public static Given Of(double value, double? uncertainty = null) => new([value], uncertainty);
}

/// <summary>One face of a lens, in one meridian, known in one of three ways.</summary>
internal abstract record Face
{
    /// <summary>In mm, positive when the centre lies beyond the face, as the light travels.</summary>
    public sealed record OfRadius(Given Radius) : Face;

    /// <summary>In mm, from a spherometer. Positive for a convex face, whether it is the front or the back.</summary>
    public sealed record OfSag(Given Sag) : Face;

    /// <summary>Scanned with this face toward the beam, whether it is the front or the back.</summary>
    /// <param name="Curvature">In 1/mm, positive for a convex face.</param>
    public abstract record OfScan(string Id, Uncertainty.Input Curvature) : Face
    {
        public bool IsSimulated { get; init; }

        /// <summary>What casts doubt on the scan, and so on whatever rests on it.</summary>
        public IReadOnlyList<Warning> Warnings { get; init; } = [];

        /// <summary>The fit that it comes from, where that is at hand.</summary>
        public virtual Reflection.SurfaceResult? Fit => null;

        /// <summary>The same scan, fitted again with more that is known of the lens.</summary>
        public virtual OfScan Refitted(Reflection.SurfaceResult fit) => this;

        /// <summary>Of this curvature and another scan's, from the errors of the rig that they share.</summary>
        public abstract double CovarianceWith(OfScan other);
    }
}

/// <summary>All that is known of a test lens or prism before anything is computed. Lengths are mm.</summary>
internal sealed record LensDescription
{
    public string Name { get; init; } = "";

    public Face? Front { get; init; }

    public Face? Back { get; init; }

    /// <summary>The front in the meridian at right angles, if it is not spherical.</summary>
    public Face? FrontCross { get; init; }

    public Face? BackCross { get; init; }

    public Given? Thickness { get; init; }

    /// <summary>Serves only to check that the faces can meet.</summary>
    public double? Diameter { get; init; }

    public Given? BallSpacing { get; init; }

    public Given? BallRadius { get; init; }

    /// <summary>In degrees. Only a prism has one.</summary>
    public Given? Apex { get; init; }

    public required Material Material { get; init; }

    /// <summary>In dioptres, or prism dioptres.</summary>
    public double? Nominal { get; init; }

    public double? NominalCross { get; init; }

    /// <summary>How far a power may lie from its nominal value, either way.</summary>
    public double? Tolerance { get; init; }
}

/// <summary>Either an index or a glass.</summary>
/// <param name="Wavelength">In nm.</param>
internal sealed record Material(double? Index, Glass? Glass, double? Uncertainty = null, double? Wavelength = null);
