namespace LensScanner.Metrology.Imaging;

/// <summary>An elliptical Gaussian patch of light: its peak above the background, its centre and its covariance.</summary>
internal readonly record struct Glow(double Peak, double X, double Y, double VarianceX, double VarianceY, double CovarianceXY)
{
    public double SigmaX => Math.Sqrt(VarianceX);

    public double SigmaY => Math.Sqrt(VarianceY);

    public double MinorSigma => Math.Sqrt(((VarianceX + VarianceY) / 2) - double.Hypot((VarianceX - VarianceY) / 2, CovarianceXY));

    /// <summary>The radius of a round glow of the same area.</summary>
    public double Sigma => Math.Sqrt(Math.Sqrt(Determinant));

    public double Determinant => (VarianceX * VarianceY) - (CovarianceXY * CovarianceXY);

    public double Flux => 2 * Math.PI * Peak * Math.Sqrt(Determinant);

    public double MajorSigma => Math.Sqrt(Determinant) / MinorSigma;

    public double Elongation => MajorSigma / MinorSigma;

    /// <summary>The angle from x to the long axis.</summary>
    public double Angle => Math.Atan2(2 * CovarianceXY, VarianceX - VarianceY) / 2;

    public double At(double x, double y) => Peak * Math.Exp(-Math.Pow(SigmasTo(x, y), 2) / 2);

    /// <summary>How many standard deviations out the light has fallen to a given level.</summary>
    public double SigmasDownTo(double level) => Math.Sqrt(2 * Math.Log(Math.Max(1, Peak / level)));

    /// <summary>The distance to another glow, over the sum of their standard deviations along the line between them.</summary>
    public double Separation(Glow other) => 1 / ((1 / SigmasTo(other.X, other.Y)) + (1 / other.SigmasTo(X, Y)));

    /// <summary>Paper and the camera's lens spread part of a spot's light into a wider glow with the same centre.</summary>
    public bool IsHaloOf(Glow core) => Sigma > core.Sigma && Math.Min(4 * SigmasTo(core.X, core.Y), core.SigmasTo(X, Y)) < 1;

    /// <summary>Its width along the line to another glow, over its width across that line.</summary>
    public double AspectToward(Glow other) => SigmasTo(X - (other.Y - Y), Y + (other.X - X)) / SigmasTo(other.X, other.Y);

    /// <summary>The same light with a variance added in every direction, as blur or binning adds it. A negative one takes it out.</summary>
    public Glow Blurred(double variance)
    {
        var blurred = this with { VarianceX = VarianceX + variance, VarianceY = VarianceY + variance };
        return blurred with { Peak = Peak * Math.Sqrt(Determinant / blurred.Determinant) };
    }

    /// <summary>A round glow as wide as this one is at its narrowest.</summary>
    public Glow Round() => this with { VarianceX = MinorSigma * MinorSigma, VarianceY = MinorSigma * MinorSigma, CovarianceXY = 0 };

    /// <summary>How many of its own standard deviations a point lies from the centre.</summary>
    public double SigmasTo(double x, double y)
    {
        var (dx, dy) = (x - X, y - Y);
        return Math.Sqrt(((VarianceY * dx * dx) - (2 * CovarianceXY * dx * dy) + (VarianceX * dy * dy)) / Determinant);
    }
}
