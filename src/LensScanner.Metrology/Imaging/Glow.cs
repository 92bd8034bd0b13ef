namespace LensScanner.Metrology.Imaging;

/// <summary>An elliptical Gaussian patch of light: its peak above the background, its centre and its covariance.</summary>
internal readonly record struct Glow(double Peak, double X, double Y, double VarianceX, double VarianceY, double CovarianceXY)
{
    /// <summary>The share of a spot's peak or light above which another could be the true one.</summary>
    public const double RivalShare = 0.75;

    public double SigmaX => Math.Sqrt(VarianceX);

    public double SigmaY => Math.Sqrt(VarianceY);

    public double MinorSigma => Math.Sqrt(((VarianceX + VarianceY) / 2) - double.Hypot((VarianceX - VarianceY) / 2, CovarianceXY));

    /// <summary>The radius of a round glow of the same area.</summary>
    public double Sigma => Math.Sqrt(Math.Sqrt(Determinant));

    public double Determinant => (VarianceX * VarianceY) - (CovarianceXY * CovarianceXY);

    public double Flux => 2 * Math.PI * Peak * Math.Sqrt(Determinant);

    /// <summary>All the light counts as well as the peak, because a lens can focus its ghost to a spot sharper than the true one.</summary>
    public bool Rivals(Glow spot) => Peak > RivalShare * spot.Peak || Flux > RivalShare * spot.Flux;

    /// <summary>A round glow as wide as this one is at its narrowest.</summary>
    public Glow Round() => this with { VarianceX = MinorSigma * MinorSigma, VarianceY = MinorSigma * MinorSigma, CovarianceXY = 0 };

    /// <summary>How many of its own standard deviations a point lies from the centre.</summary>
    public double SigmasTo(double x, double y)
    {
        var (dx, dy) = (x - X, y - Y);
        return Math.Sqrt(((VarianceY * dx * dx) - (2 * CovarianceXY * dx * dy) + (VarianceX * dy * dy)) / Determinant);
    }
}
