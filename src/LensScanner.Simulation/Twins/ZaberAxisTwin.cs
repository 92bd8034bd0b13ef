using System.Globalization;
using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>
/// One axis of a Zaber device. Where it is not known what a real one does, this one does what is harder for a driver: without a reference
/// it counts from its upper limit and still moves, and a second stop while it brakes costs it steps.
/// </summary>
internal sealed class ZaberAxisTwin(Slide slide, TimeProvider time)
{
    /// <summary>In mm, when it is halted dead.</summary>
    private const double Slip = 0.05;

    /// <summary>It is busy for this long after a stop, even one that finds it at rest.</summary>
    private static readonly TimeSpan BrakingTime = TimeSpan.FromMilliseconds(30);

    /// <summary>Whether it was given a reference by <c>set pos</c> rather than by homing.</summary>
    private bool _isPositionSet;
    private (long At, bool WasMoving)? _lastStop;

    public int Address => slide.Settings.Address ?? 1;

    public int Number => slide.Settings.Axis is [var digit] ? digit - '0' : 1;

    public bool IsBusy => slide.IsMoving || IsBraking;

    public IEnumerable<string> Warnings => new[]
    {
        slide.Trouble switch { SlideTrouble.Stalled => "FS", SlideTrouble.AtLimit => "FE", _ => null },
        slide.IsHomed ? null : HasReference ? "WH" : "WR",
    }.OfType<string>();

    private bool HasReference => slide.IsHomed || _isPositionSet;

    private bool IsBraking => _lastStop is { } stop && time.GetElapsedTime(stop.At) < BrakingTime;

    /// <summary>What it adds to the slide's count, in mm.</summary>
    private double Origin => HasReference ? 0 : slide.Limits().Upper;

    private double Position => slide.Counter + Origin;

    public void Restart()
    {
        _isPositionSet = false;
        _lastStop = null;
        slide.PowerCycle();
    }

    /// <returns>The reply's data.</returns>
    public string Obey(string[] words)
    {
        double? length = int.TryParse(words.LastOrDefault(), CultureInfo.InvariantCulture, out var counts) ? counts / slide.CountsPerMm : null;
        switch (words)
        {
            case []:
                return "0";
            case ["get", var setting]:
                return Get(setting);
            case ["set", "pos", _] when length is { } position:
                slide.SetCounter(position);
                _isPositionSet = true;
                return "0";
            case ["move", "abs", _] when length is { } target:
                return Move(target);
            case ["move", "rel", _] when length is { } distance:
                return Move(Position + distance);
            case ["move", "min" or "max"]:
                return Move(words[1] == "min" ? slide.Limits().Lower : slide.Limits().Upper);
            case ["move", "abs" or "rel", ..] or ["set", "pos", ..]:
                return "BADDATA";
            case ["home"]:
                _lastStop = null;
                slide.Home();
                return "0";
            case ["stop" or "estop"]:
                Stop();
                return "0";
            case ["warnings"] or ["warnings", "clear"]:
                var warnings = Warnings.ToList();
                slide.Trouble = words.Length == 2 ? SlideTrouble.None : slide.Trouble;
                return string.Join(' ', warnings.Prepend(Invariant($"{warnings.Count:00}")));
            default:
                return "BADCOMMAND";
        }
    }

    private string Get(string setting) => setting switch
    {
        "pos" => Counts(Position),
        "limit.min" => Invariant($"{(long)Math.Ceiling(slide.Limits().Lower * slide.CountsPerMm)}"),
        "limit.max" => Invariant($"{(long)Math.Floor(slide.Limits().Upper * slide.CountsPerMm)}"),
        "limit.home.triggered" => slide.IsHomed ? "1" : "0",
        "resolution" => "64",
        _ => "BADCOMMAND",
    };

    private string Counts(double length) => Invariant($"{(long)Math.Round(length * slide.CountsPerMm)}");

    private string Move(double target)
    {
        if (!slide.Reaches(target))
        {
            return "BADDATA";
        }

        _lastStop = null;
        slide.MoveTo(target - Origin);
        return "0";
    }

    private void Stop()
    {
        if (IsBraking && _lastStop is { WasMoving: true })
        {
            slide.SetCounter(slide.Counter - Slip);
        }

        _lastStop = (time.GetTimestamp(), slide.IsMoving);
        slide.Halt();
    }
}
