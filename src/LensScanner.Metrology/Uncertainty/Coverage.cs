using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Uncertainty;

public static class Coverage
{
    /// <summary>What k = 2 covers of a normal distribution. Calibration certificates call it "about 95 %" (EA-4/02).</summary>
    public const double UsualProbability = 0.9544997361036416;

    /// <summary>The coverage factor, from the t distribution with the degrees of freedom cut to a whole number (GUM G.4.1).</summary>
    public static double Factor(double degreesOfFreedom, double probability = UsualProbability)
    {
        if (probability is not (> 0 and < 1))
        {
            throw new BadInputException("A coverage probability must lie between 0 and 1.");
        }

        // Past this the t and normal distributions agree to three decimals of k.
        if (degreesOfFreedom < 10_000)
        {
            return StudentT.InvCDF(0, 1, Math.Max(1, Math.Floor(degreesOfFreedom + 1e-9)), (1 + probability) / 2);
        }

        return probability == UsualProbability ? 2 : Normal.InvCDF(0, 1, (1 + probability) / 2);
    }

    /// <summary>The Welch–Satterthwaite formula (GUM G.2b), for independent parts of a variance.</summary>
    public static double EffectiveDegreesOfFreedom(IEnumerable<(double Variance, double DegreesOfFreedom)> parts)
    {
        double variance = 0, spread = 0;
        foreach (var part in parts)
        {
            variance += part.Variance;
            spread += part.Variance * part.Variance / part.DegreesOfFreedom;
        }

        return spread > 0 ? variance * variance / spread : double.PositiveInfinity;
    }
}
