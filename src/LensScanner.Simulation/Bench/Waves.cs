namespace LensScanner.Simulation.Bench;

/// <summary>An error that is the same at every visit to a place: a sum of sines, drawn once for a bench.</summary>
internal sealed class Waves
{
    private const int SmoothTerms = 6;

    private readonly (double Frequency, double Cosine, double Sine)[] _terms;

    /// <param name="shares">Each term's cycles per mm, and its share of the variance.</param>
    private Waves(Random random, ErrorSize size, (double Frequency, double Share)[] shares)
    {
        _terms = Array.ConvertAll(shares, term => (term.Frequency, random.Gaussian(Math.Sqrt(term.Share)), random.Gaussian(Math.Sqrt(term.Share))));
        var drawnRms = Math.Sqrt(_terms.Sum(term => term.Cosine * term.Cosine + term.Sine * term.Sine) / 2);
        var scale = size.Exact / drawnRms ?? size.Stated ?? 0;
        _terms = scale == 0 ? [] : Array.ConvertAll(_terms, term => (term.Frequency, scale * term.Cosine, scale * term.Sine));
    }

    /// <summary>A screw's error: mostly once a turn, and the rest twice.</summary>
    public static Waves Periodic(Random random, ErrorSize size, double pitch) => new(random, size, [(1 / pitch, 0.8), (2 / pitch, 0.2)]);

    /// <summary>An error that stays much the same over a distance, with wavelengths of its own for each bench.</summary>
    public static Waves Smooth(Random random, ErrorSize size, double correlationLength) => new(
        random, size, [.. Enumerable.Range(0, SmoothTerms).Select(_ => (random.Gaussian(1 / (Math.Tau * correlationLength)), 1.0 / SmoothTerms))]);

    public double At(double place)
    {
        var sum = 0.0;
        foreach (var (frequency, cosine, sine) in _terms)
        {
            var (sin, cos) = Math.SinCos(Math.Tau * frequency * place);
            sum += cosine * cos + sine * sin;
        }

        return sum;
    }
}

/// <summary>How large an error is: the root mean square that the truth gives it, or else drawn with the rig file's standard uncertainty.</summary>
internal readonly record struct ErrorSize(double? Exact, double? Stated);
