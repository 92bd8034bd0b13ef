namespace LensScanner.Metrology.Reflection;

/// <summary>A lens on a bench with the errors of <see cref="Geometry"/>, for one set of terms.</summary>
internal readonly struct TracedBench
{
    private readonly double[] _terms;
    private readonly Layout _layout;
    private readonly TracedLens _lens;
    private readonly double _growth;

    public TracedBench(ReadOnlySpan<double> terms, Layout layout, BackShape backShape)
    {
        _terms = terms[..Terms.Count].ToArray();
        _layout = layout;
        _lens = new TracedLens(terms, backShape);

        // The lens is described at 20 °C, where a length on the bench's scale is so many times as long.
        _growth = 1 + this[Term.Expansion];
        VertexDistance = this[Term.Distance] + this[Term.VertexShift] + (_lens.VertexBehind(layout.Seat, this[Term.SeatRadius]) / _growth);
    }

    /// <summary>From the near screen to the front's vertex.</summary>
    public double VertexDistance { get; }

    public TracedLens Lens => _lens;

    private double this[Term term] => _terms[(int)term];

    /// <summary>One of a <see cref="SpotModel"/>'s outputs. NaN where the beam does not return.</summary>
    public double Spot(int output, double reading, double angleError)
    {
        if (_layout.IsSlope)
        {
            // The returning beam turns twice as far as the normal does.
            return this[Term.Zero] + (SlopeProfile.PerRadian * (Math.Atan(_lens.Front.At(_growth * FromAxis(reading), 0).SlopeX) + (angleError / 2)));
        }

        var ray = Returning(reading, isBack: output == _layout.Screens);
        var near = this[Term.Zero] + OnScreen(ray, reading, angleError, 0, Term.DetectorScale);
        if (output == 0 || output == _layout.Screens)
        {
            return near;
        }

        var far = this[Term.FarZero] + OnScreen(ray, reading, angleError, this[Term.Separation], _layout.HasFarScale ? Term.FarScale : Term.DetectorScale);

        // A step is a difference of two spots, in which the near detector's zero cancels.
        return _layout.SecondIsStep ? far - (near - this[Term.Zero]) : far;
    }

    /// <summary>How far from the beam's own height a spot on the near screen lies.</summary>
    public double Across(double reading, bool isBack)
    {
        var ray = Returning(reading, isBack);
        return (ray.Y / _growth) - this[Term.Miss] - (ray.Q / ray.W * (VertexDistance + (ray.Z / _growth)));
    }

    private double FromAxis(double reading) => (1 + this[Term.StageScale]) * (reading - this[Term.Centre]);

    private TracedRay Returning(double reading, bool isBack)
    {
        var x = _growth * FromAxis(reading);
        var y = _growth * this[Term.Miss];
        return isBack ? _lens.OffTheBack(x, y) : _lens.OffTheFront(x, y);
    }

    private double OnScreen(TracedRay ray, double reading, double angleError, double setBack, Term scale)
    {
        var sine = ray.P - (angleError * ray.W);
        var cosine = -ray.W - (angleError * ray.P);
        var tangent = cosine > 0 ? sine / cosine : double.NaN;

        // The screen is tilted about the lens's axis, or about the beam where that stays put.
        var start = (ray.X / _growth) - (_layout.StageCarriesLens ? FromAxis(reading) : 0);
        var tilt = this[Term.ScreenTilt];
        var along = (start + (tangent * (VertexDistance + setBack + (ray.Z / _growth)))) * (1 + (tilt * tilt / 2)) / (1 - (tilt * tangent));
        var axis = _layout.StageCarriesLens ? 0 : (1 + this[Term.StageScale]) * this[Term.Centre];
        return (axis + along) / (1 + this[scale]);
    }
}
