using System.Numerics;

namespace LensScanner.Metrology.Fitting;

/// <summary>
/// A least-squares problem J·step ≈ r, kept as the triangle R of the QR factors of [J r]. Rows are folded in as they
/// come, so its size does not depend on the points, and it keeps the digits that normal equations lose.
/// </summary>
internal sealed class TriangularSystem(int unknowns)
{
    // A column is taken to be a mix of the earlier ones when less than this part of it is new. NIST's Filip, as
    // ill-conditioned a problem as doubles can solve, has 5e-8.
    private const double Dependence = 1e-11;

    private readonly double[] _r = new double[(unknowns + 1) * (unknowns + 1)];

    /// <summary>|r|².</summary>
    public double ChiSquared => SumOfSquares(unknowns, rows: unknowns + 1);

    /// <summary>What a full step would leave of |r|², were the problem linear.</summary>
    public double LeastChiSquared => At(unknowns, unknowns) * At(unknowns, unknowns);

    /// <summary>The length of a full step, in standard uncertainties.</summary>
    public double StepLength => Math.Sqrt(SumOfSquares(unknowns, rows: unknowns));

    /// <summary>The weighted observations' sum of squares, which sets the level of rounding errors.</summary>
    public double SignalSquared { get; set; }

    public bool IsFinite => double.IsFinite(ChiSquared);

    public double ColumnNorm(int column) => Math.Sqrt(SumOfSquares(column, rows: column + 1));

    public void Clear()
    {
        Array.Clear(_r);
        SignalSquared = 0;
    }

    /// <summary>Folds in rows, given as the columns of J and then r, by Householder reflections. Destroys the columns.</summary>
    public void AddRows(Vector<double>[][] columns, int lanes)
    {
        for (var j = 0; j <= unknowns; j++)
        {
            var below = Columns.Dot(columns[j], columns[j], lanes);
            if (below == 0)
            {
                continue;
            }

            var diagonal = At(j, j);
            var reflected = -Math.CopySign(Math.Sqrt((diagonal * diagonal) + below), diagonal);
            var head = diagonal - reflected;
            for (var k = j + 1; k <= unknowns; k++)
            {
                var projection = ((head * At(j, k)) + Columns.Dot(columns[j], columns[k], lanes)) / (reflected * head);
                At(j, k) += projection * head;
                Columns.AddScaled(columns[k], projection, columns[j], lanes);
            }

            At(j, j) = reflected;
        }
    }

    /// <summary>Folds in one row by Givens rotations. Destroys the row.</summary>
    public void AddRow(Span<double> row)
    {
        for (var j = 0; j <= unknowns; j++)
        {
            if (row[j] == 0)
            {
                continue;
            }

            var length = Math.Sqrt((At(j, j) * At(j, j)) + (row[j] * row[j]));
            var (cos, sin) = (At(j, j) / length, row[j] / length);
            for (var k = j; k <= unknowns; k++)
            {
                (At(j, k), row[k]) = ((cos * At(j, k)) + (sin * row[k]), (cos * row[k]) - (sin * At(j, k)));
            }
        }
    }

    /// <summary>The Gauss–Newton step.</summary>
    public double[] Step() => Solve(unknowns);

    /// <summary>The Levenberg–Marquardt step.</summary>
    /// <param name="scales">The greatest norm that each column has had, which holds back a parameter whose effect fades (Moré 1978).</param>
    public double[] Step(double damping, double[] scales)
    {
        var damped = new TriangularSystem(unknowns);
        _r.CopyTo(damped._r, 0);
        var row = new double[unknowns + 1];
        for (var j = 0; j < unknowns; j++)
        {
            Array.Clear(row);
            row[j] = scales[j] > 0 ? Math.Sqrt(damping) * scales[j] : 1;
            damped.AddRow(row);
        }

        return damped.Solve(unknowns);
    }

    /// <summary>The first set of unknowns that can stand in for one another, or none.</summary>
    public int[] Inseparable()
    {
        for (var j = 0; j < unknowns; j++)
        {
            var norm = ColumnNorm(j);
            if (Math.Abs(At(j, j)) <= Dependence * norm)
            {
                return MixedInto(j, norm);
            }
        }

        return [];
    }

    /// <summary>R⁻¹, whose product with its own transpose is the covariance.</summary>
    public double[,] Inverse()
    {
        var inverse = new double[unknowns, unknowns];
        for (var column = 0; column < unknowns; column++)
        {
            for (var row = column; row >= 0; row--)
            {
                var sum = row == column ? 1.0 : 0.0;
                for (var k = row + 1; k <= column; k++)
                {
                    sum -= At(row, k) * inverse[k, column];
                }

                inverse[row, column] = sum / At(row, row);
            }
        }

        return inverse;
    }

    private int[] MixedInto(int column, double norm)
    {
        var mix = Solve(column);
        return [.. Enumerable.Range(0, column).Where(k => Math.Abs(mix[k]) * ColumnNorm(k) > 1e-6 * norm), column];
    }

    /// <summary>Expresses a column by the columns before it.</summary>
    private double[] Solve(int column)
    {
        var solution = new double[column];
        for (var row = column - 1; row >= 0; row--)
        {
            var sum = At(row, column);
            for (var k = row + 1; k < column; k++)
            {
                sum -= At(row, k) * solution[k];
            }

            solution[row] = sum / At(row, row);
        }

        return solution;
    }

    private double SumOfSquares(int column, int rows)
    {
        var sum = 0.0;
        for (var row = 0; row < rows; row++)
        {
            sum += At(row, column) * At(row, column);
        }

        return sum;
    }

    private ref double At(int row, int column) => ref _r[(row * (unknowns + 1)) + column];
}
