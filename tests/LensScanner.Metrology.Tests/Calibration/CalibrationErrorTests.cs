using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Tests.Calibration.AirFlow;

namespace LensScanner.Metrology.Tests.Calibration;

public class CalibrationErrorTests
{
    private static readonly double[][] Signals = [.. Spaced(15, 0.1, 0.85).Select(j => new[] { j })];

    [Fact]
    public void The_logarithmic_model_has_the_bias_that_the_formula_gives_by_hand()
    {
        var analysis = new CalibrationAnalysis(CalibrationModel.Logarithmic(1), Table("J,Z", Signals, j => -3 * Math.Log(1 - j[0])), [0.02]);

        // ½ · 3/0.2² · 0.02², and (3/0.2 · 0.02)².
        Assert.Equal(0.0150, analysis.ErrorsAt([0.8]).Bias, 1e-9);
        Assert.Equal(0.09, analysis.ErrorsAt([0.8]).TransferredVariance, 1e-9);
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("polynomial")]
    [InlineData("logarithmic")]
    [InlineData("multivariate")]
    public void The_predicted_bias_and_variances_agree_with_simulation(string kind)
    {
        var random = new RandomStream(1, 0);
        var (model, truth) = kind switch
        {
            "linear" => (CalibrationModel.Linear(1), (Func<double[], double>)(j => 1 + (5 * j[0]))),
            "polynomial" => (CalibrationModel.Polynomial(1, 3), j => 1 + j[0] + (4 * Math.Pow(j[0], 3))),
            "logarithmic" => (CalibrationModel.Logarithmic(1), j => 1 - (3 * Math.Log(1 - j[0]))),
            _ => (CalibrationModel.Linear(2), j => 1 + (5 * j[0]) - (2 * j[1])),
        };
        var signals = kind == "multivariate" ? [.. Signals.Select(j => new[] { j[0], random.NextDouble() })] : Signals;
        double[] at = kind == "multivariate" ? [0.7, 0.3] : [0.7], noise = kind == "multivariate" ? [0.02, 0.05] : [0.02];
        var names = kind == "multivariate" ? "J1,J2,Z" : "J,Z";

        var calibrations = Enumerable.Range(0, 1500)
            .Select(_ => new CalibrationAnalysis(model, Table(names, signals, j => truth(j) + (0.03 * random.NextNormal())), noise).ErrorsAt(at)).ToList();

        // Noise is drawn in opposite pairs, which cancels the first-order scatter that would hide the bias.
        var inUse = Enumerable.Range(0, 20_000).Select(_ => noise.Select(sigma => sigma * random.NextNormal()).ToArray())
            .SelectMany(error => new[] { 1, -1 }.Select(sign => truth([.. at.Zip(error, (j, e) => j + (sign * e))]) - truth(at))).ToList();
        Assert.InRange(calibrations.Select(one => one.Z).Variance() / calibrations.Average(one => one.CalibrationVariance), 0.88, 1.12);
        Assert.InRange(inUse.Variance() / calibrations.Average(one => one.TransferredVariance), 0.96, 1.04);
        Assert.Equal(inUse.Average(), calibrations.Average(one => one.Bias), (0.04 * Math.Abs(inUse.Average())) + 1e-12);
    }

    [Fact]
    public void Corrected_coefficients_match_the_normal_equations_solved_with_numpy()
    {
        var standards = new Samples("", [new("J", "", [0.1, 0.25, 0.4, 0.55, 0.7, 0.85])], new("Z", "", [0.33, 0.85, 1.55, 2.38, 3.63, 5.68]));

        var corrected = new CalibrationAnalysis(CalibrationModel.Polynomial(1, 2), standards, [0.05]).CorrectedCoefficients;

        Assert.All(corrected.Zip([0.30783070, 0.44468447, 6.46962233]), pair => Assert.Equal(pair.Second, pair.First.Value, 1e-7));
        Assert.All(corrected.Zip([0.22621731, 1.05043396, 1.06791243]), pair => Assert.Equal(pair.Second, pair.First.StandardUncertainty, 1e-7));
    }

    [Fact]
    public void With_nearly_collinear_channels_the_correction_cuts_the_error_in_use_as_predicted()
    {
        var random = new RandomStream(2, 0);
        var standards = Enumerable.Range(0, 300).Select(_ => Sample(0)).ToList();
        var table = Table("J1,J2,J3,Z", standards.Select(one => one.Signals), signals => standards.Find(one => one.Signals == signals).Z);

        var analysis = new CalibrationAnalysis(CalibrationModel.Linear(3), table, [0.03, 0.03, 0.03]);

        Assert.InRange(InUse(analysis.Coefficients) / analysis.TotalError, 0.96, 1.04);
        Assert.InRange(InUse(analysis.CorrectedCoefficients) / analysis.CorrectedTotalError, 0.96, 1.04);
        Assert.InRange(analysis.CorrectedTotalError / analysis.TotalError, 0, 0.75);

        (double[] Signals, double Z) Sample(double noise)
        {
            var (z, lead) = (4 + (12 * random.NextDouble()), random.NextNormal());
            double[] clean = [(0.30 * z) + (0.030 * lead), (0.24 * z) + (0.042 * lead), (0.18 * z) + (0.008 * lead)];
            return (Array.ConvertAll(clean, j => j + (0.002 * random.NextNormal()) + (noise * random.NextNormal())), z);
        }

        double InUse(IReadOnlyList<Quantity> b) => Enumerable.Range(0, 10_000).Select(_ => Sample(0.03))
            .Select(one => b[0].Value + one.Signals.Select((j, channel) => b[channel + 1].Value * j).Sum() - one.Z).RootMeanSquare();
    }

    [Fact]
    public void Models_are_ranked_by_their_error_in_use_and_not_by_their_residual()
    {
        var random = new RandomStream(3, 0);
        var standards = Table("J,Z", Signals, j => (-3 * Math.Log(1 - j[0])) + (0.01 * random.NextNormal()));

        var quiet = CalibrationComparison.Of(standards, CalibrationModel.All(standards.Inputs), [0.001]);
        var noisy = CalibrationComparison.Of(standards, CalibrationModel.All(standards.Inputs), [0.06]);

        Assert.Equal("logarithmic", quiet.Models[0].Model.Name);
        Assert.Equal("logarithmic", noisy.Models.MinBy(model => model.Residual)!.Model.Name);
        Assert.NotEqual("logarithmic", noisy.Models[0].Model.Name);
        Assert.Contains(noisy.Warnings, warning => warning.Code == "near-saturation");
    }
}
