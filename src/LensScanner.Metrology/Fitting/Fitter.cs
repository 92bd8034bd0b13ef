namespace LensScanner.Metrology.Fitting;

/// <summary>
/// Weighted total least squares: finds the parameters that let every uncertain number, in either coordinate, be
/// adjusted least in units of its own uncertainty. Time and memory are linear in the points.
/// </summary>
public static class Fitter
{
    private const double LeastDamping = 1e-14;

    private static readonly FitOptions Defaults = new();

    /// <exception cref="FitException">The fit did not converge, or the data cannot determine the parameters.</exception>
    public static FitResult Fit(IFitModel model, FitData data, IReadOnlyList<Parameter> parameters, FitOptions? options = null)
    {
        var problem = new FitProblem(model, data, [.. parameters], options ?? Defaults);
        var adjuster = problem.NewAdjuster();
        var values = Array.ConvertAll(problem.Parameters, parameter => parameter.Value);
        if (problem.Options.Start is { } start)
        {
            Array.ForEach(problem.Adjustable, parameter => values[parameter] = start[parameter]);
        }

        TriangularSystem current = new(problem.Adjustable.Length), trial = new(problem.Adjustable.Length);
        if (!Linearise(values, current))
        {
            throw new FitException(FitFailure.OutsideModel, "The fit cannot start, as a point lies outside the model or has no uncertainty.");
        }

        // Levenberg–Marquardt, which begins as Gauss–Newton and damps only after a step has failed.
        double damping = 0, lastLength = 0;
        var scales = new double[problem.Adjustable.Length];
        for (var iteration = 1; iteration <= problem.Options.MaxIterations; iteration++)
        {
            for (var j = 0; j < scales.Length; j++)
            {
                scales[j] = Math.Max(scales[j], current.ColumnNorm(j));
            }

            var inseparable = current.Inseparable();
            var progress = new Progress(problem, current, values, lastLength);
            if (inseparable.Length == 0 && progress.HasArrived)
            {
                return new FitResult(problem, Advance(problem, values, current.Step()), current, iteration) { Shifts = (adjuster as PointAdjuster)?.Shifts };
            }

            // Parameters may be inseparable at the start alone, as an amplitude of zero hides a decay time.
            damping = inseparable.Length == 0 ? damping : Math.Max(damping, LeastDamping);
            var next = Advance(problem, values, damping == 0 ? current.Step() : current.Step(damping, scales));
            var improved = Improves(next);
            for (var ahead = 0; ahead < problem.Options.StepsAhead && !improved && damping == 0 && trial.IsFinite && !progress.IsLostInRounding; ahead++)
            {
                next = Advance(problem, next, trial.Step());
                improved = Improves(next);
            }

            if (inseparable.Length > 0 && (improved ? trial.ChiSquared >= current.ChiSquared * (1 - 1e-6) : damping > 1e6))
            {
                throw problem.Inseparable(inseparable);
            }

            if (improved)
            {
                lastLength = damping == 0 ? current.StepLength : 0;
                (values, current, trial) = (next, trial, current);
                damping = damping > LeastDamping ? damping / 5 : 0;
            }
            else if (inseparable.Length == 0 && progress.IsLostInRounding)
            {
                return new FitResult(problem, values, current, iteration);
            }
            else if ((damping = Math.Max(damping * 8, 1e-9)) > 1e12)
            {
                break;
            }
        }

        throw current.Inseparable() is [_, ..] columns
            ? problem.Inseparable(columns)
            : new FitException(FitFailure.NotConverged, "The fit did not converge: the points do not follow the model, or too many parameters are free.");

        bool Improves(double[] at) => Linearise(at, trial) && trial.ChiSquared <= current.ChiSquared * (1 + 1e-13);

        bool Linearise(double[] at, TriangularSystem system)
        {
            system.Clear();
            adjuster.Linearise(at, system);
            problem.Priors.Linearise(at, system);
            return system.IsFinite;
        }
    }

    private static double[] Advance(FitProblem problem, double[] values, double[] step)
    {
        double[] next = [.. values];
        for (var j = 0; j < step.Length; j++)
        {
            next[problem.Adjustable[j]] += step[j];
        }

        return next;
    }

    /// <summary>Judges the next Gauss–Newton step against the scatter of the data, which needs no true scale of the weights.</summary>
    private readonly struct Progress
    {
        public Progress(FitProblem problem, TriangularSystem system, double[] values, double lastLength)
        {
            var magnitude = Math.Sqrt(system.SignalSquared);
            for (var j = 0; j < problem.Adjustable.Length; j++)
            {
                magnitude += system.ColumnNorm(j) * Math.Abs(values[problem.Adjustable[j]]);
            }

            var rounding = 1e-15 * magnitude;
            var scatter = Math.Sqrt(system.LeastChiSquared / Math.Max(1, problem.DegreesOfFreedom));
            var length = system.StepLength;
            var goal = (problem.Options.Tolerance * scatter) + rounding;

            // Steps shrink geometrically, so the last two foretell what will be left after this one.
            var leftAfterStep = length < 0.5 * lastLength ? 2 * length * length / lastLength : length;
            HasArrived = length <= goal || (leftAfterStep <= goal && length <= 100 * goal);
            IsLostInRounding = length * length <= 1e-6 * scatter * scatter || length <= 1e3 * rounding;
        }

        public bool HasArrived { get; }

        /// <summary>Whether the step is so short that its failure to lower χ² means nothing.</summary>
        public bool IsLostInRounding { get; }
    }
}
