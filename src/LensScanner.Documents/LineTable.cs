using LensScanner.Documents.Tables;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Documents;

/// <summary>The table that <c>line</c> takes: x and y, their uncertainties, and the correlation within each point.</summary>
internal sealed class LineTable
{
    private static readonly string[] CorrelationNames =
    [
        "r_xy", "r_yx", "rho", "rho_xy", "ρ", "ρ_xy", "cor", "cor_xy", "corr", "corr_xy", "corr_coef", "corr_coeff", "err_corr", "correl", "correlation",
        "correlation_xy", "correlation coefficient",
    ];

    private readonly string _xName;
    private readonly string _yName;

    public LineTable(string path, string xName, string yName)
    {
        _xName = xName;
        _yName = yName;
        Table = TableReader.Read(path, xName, $"u_{xName}", yName, $"u_{yName}", "r");
        X = Table.Require(xName).As("x");
        Y = Table.Require(yName).As("y");
    }

    public Table Table { get; }

    public Column X { get; }

    public Column Y { get; }

    /// <summary>Whether the points that were read have a column of uncertainties.</summary>
    public bool HasUX { get; private set; }

    public bool HasUY { get; private set; }

    /// <summary>A covariance matrix takes the place of a column of uncertainties.</summary>
    public FitData Read(double[,]? covarianceX, double[,]? covarianceY)
    {
        var x = X.Numbers(Allow.Fraction);
        var y = Y.Numbers(Allow.Fraction);
        var uX = Uncertainties(X, _xName, covarianceX);
        var uY = Uncertainties(Y, _yName, covarianceY);
        HasUX = uX is not null;
        HasUY = uY is not null;
        var correlation = Filled(Table.Find("r")) is { } named && !Table.Use.IsUsed(named) ? named
            : HasUX && HasUY && covarianceX is null && covarianceY is null ? FindCorrelation() : null;
        return FitData.FromPoints(x, uX ?? default, y, uY ?? default) with
        {
            Correlation = correlation is null ? default(Series) : Coefficients(correlation.As("r")),
            InputCovariance = covarianceX,
            OutputCovariance = covarianceY,
        };
    }

    /// <summary>A column that is there but wholly empty says nothing. One that is partly empty is refused at its first gap.</summary>
    private static Column? Filled(Column? column) => column?.FilledCells().Any() == true ? column : null;

    private static double[] Coefficients(Column column) =>
        Array.ConvertAll(column.Numbers(Allow.Fraction), value => column.Heading.MentionsPerCent ? value / 100 : value);

    private Series? Uncertainties(Column measured, string name, double[,]? covariance)
    {
        // Where the user has chosen among many columns, dP may stand beside P.
        var isOnlyPair = _xName == "x" && _yName == "y";
        if (Filled(Table.FindUncertainty([name], takeWeakNames: isOnlyPair && covariance is null))?.As($"u_{measured.Role}") is not { } column)
        {
            return null;
        }

        var values = column.InUnitOf(measured, measured.Unit);
        if (covariance is not null)
        {
            Table.Use.SetAside(column);
        }

        return values;
    }

    // ρ is also a density, which has a unit or lies outside ±1.
    private Column? FindCorrelation() => Table.Columns.FirstOrDefault(column =>
        !Table.Use.IsUsed(column) && CorrelationNames.Any(column.Heading.Matches) && column.Kind == ColumnKind.Numbers
        && (column.IsPerCent || (Heading.Key(column.Unit ?? "xy") is "xy" or "x,y" && column.Preview().All(value => Math.Abs(value) <= 1))))?.WithUnit(null);
}
