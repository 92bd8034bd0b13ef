using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.LinearAlgebra;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Fitting;

/// <summary>y = intercept + slope·x, with errors in x and y, correlated within or between points (ISO/TS 28037).</summary>
public sealed class StraightLine
{
    /// <summary>With a covariance matrix, where the work grows as the cube of the points.</summary>
    public const int MaxCorrelatedPoints = 1000;

    /// <summary>Points this many times their span from zero are fitted about their middle, or rounding would hide the slope.</summary>
    private const double FarFromZero = 100;

    // Its intercept is at the origin below, and so are its values of y.
    private readonly FitResult _fit;
    private readonly (double X, double Y) _origin;

    // By how much the covariance's root is scaled, and the degrees of freedom of that.
    private readonly double _scale = 1;
    private readonly double _degreesOfFreedom = double.PositiveInfinity;

    private StraightLine(FitResult fit, (double X, double Y) origin, bool isWeighted, bool mayBeVertical, Func<int, string> placeOf)
    {
        _fit = fit;
        _origin = origin;
        List<Warning> warnings = mayBeVertical ? [new("vertical", "The line is indistinguishable from vertical, so the slope and its uncertainty are unreliable. Swap x and y.")] : [];
        if (!isWeighted)
        {
            (_scale, _degreesOfFreedom) = (fit.ScatterRatio, fit.DegreesOfFreedom);
            warnings.Add(new("assumed", $"No uncertainty was stated, so x is taken as exact and u(y) is estimated from the scatter as {Significant(_scale)}."));
        }
        else if (Residuals.ScatterIsTooLarge(fit.ChiSquared, fit.DegreesOfFreedom))
        {
            var (slope, intercept) = (fit.Uncertainty(1) * fit.ScatterRatio, fit.Uncertainty([1, -origin.X]) * fit.ScatterRatio);
            warnings.Add(Residuals.ScatterWarning(
                fit.ChiSquared, fit.DegreesOfFreedom, $"u(slope) is {Significant(slope)} and u(intercept) is {Significant(intercept)}"));
        }

        if (!fit.Problem.HasCovarianceMatrix && _scale > 0)
        {
            warnings.AddRange(Residuals.Outliers([[.. fit.Examine(1).StandardisedResiduals(0).Select(residual => residual / _scale)]]).Take(8).Select(outlier =>
                new Warning("outlier", $"{placeOf(outlier.Point)} lies {Significant(Math.Abs(outlier.Residual))} u from the line, and is still in the fit.")));
        }

        Warnings = warnings;
    }

    public Quantity Intercept => YAt(0);

    public Quantity Slope => Linear(_fit.Values[1], 0, 1);

    /// <summary>Of the slope and the intercept.</summary>
    public double Covariance => UnscaledCovariance * _scale * _scale;

    public double Correlation => UnscaledCovariance == 0 ? 0 : Math.Clamp(UnscaledCovariance / (_fit.Uncertainty([1, -_origin.X]) * _fit.Uncertainty(1)), -1, 1);

    /// <summary>Null where no uncertainty was stated.</summary>
    public double? ChiSquared => Scatter is null ? _fit.ChiSquared : null;

    /// <summary>The standard deviation of y about the line, where it stands in for the uncertainties.</summary>
    public double? Scatter => double.IsFinite(_degreesOfFreedom) ? _scale : null;

    public int DegreesOfFreedom => _fit.DegreesOfFreedom;

    public IReadOnlyList<Warning> Warnings { get; }

    private double UnscaledCovariance => _fit.Covariance(0, 1) - (_origin.X * _fit.Covariance(1, 1));

    /// <param name="data">One input and one output. If neither has any uncertainty, the scatter of y stands in for it.</param>
    /// <param name="placeOf">What messages call a point, by its index.</param>
    public static StraightLine Fit(FitData data, Func<int, string>? placeOf = null)
    {
        placeOf ??= point => Invariant($"point {point + 1}");
        var (x, y) = (data.Inputs.Single(), data.Outputs.Single());
        var hasMatrix = data.InputCovariance is not null || data.OutputCovariance is not null;
        var isWeighted = hasMatrix || !x.Uncertainty.IsZero || !y.Uncertainty.IsZero;
        Require(data, isWeighted, hasMatrix, placeOf);
        var origin = (X: OriginOf(x.Values, data.Count), Y: OriginOf(y.Values, data.Count));
        x = About(x, origin.X, data.Count);
        y = About(y, origin.Y, data.Count);
        data = data with { Inputs = [x], Outputs = [y] };

        // The ordinary line of y on x is a start, and is the answer where nothing is stated.
        var directions = hasMatrix || x.Uncertainty.IsZero ? null : new LineDirections(data);
        var vertical = directions?.VerticalChiSquared ?? double.NaN;
        try
        {
            var ordinary = Solve(new FitData(data.Count, [x with { Uncertainty = 0 }], [y with { Uncertainty = 1 }]), [0, 0]);
            var fit = isWeighted ? Solve(data, directions?.BestStart(ordinary.Values[1]) ?? ordinary.Values) : ordinary;

            // Where the vertical is within U of the best line, the slope's interval has no end.
            return new StraightLine(fit, origin, isWeighted, mayBeVertical: vertical - fit.ChiSquared < 4, placeOf);
        }
        catch (FitException error) when (double.IsFinite(vertical) && !Residuals.ScatterIsTooLarge(vertical, data.Count - 1))
        {
            throw new FitException(error.Failure, "The line is indistinguishable from vertical, so it has no slope; swap x and y.", error);
        }
    }

    /// <summary>The line's value at an exact x.</summary>
    public Quantity YAt(double x) => Linear(_origin.Y + (_fit.Values[0] + ((x - _origin.X) * _fit.Values[1])), 1, x - _origin.X);

    /// <summary>The x at which the line has a newly measured y (ISO/TS 28037, 11.1).</summary>
    public Quantity XAt(double y, double uY)
    {
        var x = _origin.X + ((y - _origin.Y - _fit.Values[0]) / _fit.Values[1]);
        var fromLine = YAt(x).StandardUncertainty;
        var degrees = Coverage.EffectiveDegreesOfFreedom([(fromLine * fromLine, _degreesOfFreedom), (uY * uY, double.PositiveInfinity)]);
        return Quantity.Of(x, double.Hypot(fromLine, uY) / Math.Abs(_fit.Values[1]), "", degrees);
    }

    private static double OriginOf(Series values, int count)
    {
        if (!values.Covers(count))
        {
            return 0;
        }

        var (least, greatest) = values.Extremes(count);
        var span = values[greatest] - values[least];
        return span > 0 && Math.Abs(values[least]) > FarFromZero * span ? values[least] + (span / 2) : 0;
    }

    private static Variable About(Variable variable, double origin, int count) =>
        origin == 0 ? variable : variable with { Values = Enumerable.Range(0, count).Select(point => variable.Values[point] - origin).ToArray() };

    private static FitResult Solve(FitData data, IReadOnlyList<double> start) =>
        Fitter.Fit(new Model(), data, [Parameter.Free("the intercept", start[0]), Parameter.Free("the slope", start[1])]);

    private static void Require(FitData data, bool isWeighted, bool hasMatrix, Func<int, string> placeOf)
    {
        var (uX, uY) = (data.Inputs[0].Uncertainty, data.Outputs[0].Uncertainty);
        var least = isWeighted ? 2 : 3;
        if (data.Count < least)
        {
            throw new FitException(FitFailure.TooFewPoints, Invariant($"There are too few points: this line needs at least {least}, not {data.Count}."));
        }

        var problem = hasMatrix && data.Count > MaxCorrelatedPoints ? Invariant($"A line with a covariance matrix takes at most {MaxCorrelatedPoints} points.")
            : hasMatrix && !data.Correlation.IsZero ? "A correlation r within the points cannot be combined with a covariance matrix."
            : uX.FirstOutside(0, double.MaxValue) is >= 0 and var a ? $"{placeOf(a)}: u(x) = {Trimmed(uX[a])} cannot be negative."
            : uY.FirstOutside(0, double.MaxValue) is >= 0 and var b ? $"{placeOf(b)}: u(y) = {Trimmed(uY[b])} cannot be negative."
            : data.Correlation.FirstOutside(-1, 1) is >= 0 and var c ? $"{placeOf(c)}: r = {Trimmed(data.Correlation[c])} must lie between -1 and 1."
            : isWeighted && !hasMatrix && Enumerable.Range(0, data.Count).FirstOrDefault(i => uX[i] == 0 && uY[i] == 0, -1) is >= 0 and var exact
                ? $"{placeOf(exact)}: u(x) and u(y) cannot both be zero."
            : Objection(data.InputCovariance, "x", data.Count) ?? Objection(data.OutputCovariance, "y", data.Count);
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }
    }

    private static string? Objection(double[,]? covariance, string name, int count)
    {
        var matrix = covariance is null ? null : Matrix<double>.Build.DenseOfArray(covariance);
        var rounding = 1e-6 * matrix?.FrobeniusNorm();
        var cause = matrix is null ? null
            : matrix.RowCount != count || matrix.ColumnCount != count ? Invariant($"is {matrix.RowCount} × {matrix.ColumnCount}, but there are {count} points")
            : (matrix - matrix.Transpose()).FrobeniusNorm() > rounding ? "is not symmetric"
            : matrix.Evd(Symmetricity.Symmetric).D.Diagonal().Minimum() < -rounding ? "gives some combination of the points a negative variance"
            : null;
        return cause is null ? null : $"The covariance matrix of {name} {cause}.";
    }

    private Quantity Linear(double value, double byIntercept, double bySlope) =>
        Quantity.Of(value, _scale * _fit.Uncertainty([byIntercept, bySlope]), "", _degreesOfFreedom);

    private sealed class Model : IFitModel
    {
        public void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
        {
            block.Output(0).Fill(parameters[0]);
            Columns.AddScaled(block.Outputs[0], parameters[1], block.Inputs[0], block.Lanes);
            block.InputSlope(0, 0).Fill(parameters[1]);
            block.ParameterSlope(0, 0).Fill(1);
            block.Input(0).CopyTo(block.ParameterSlope(0, 1));
        }
    }
}
