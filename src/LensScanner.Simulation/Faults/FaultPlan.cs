using LensScanner.Devices.Rigs;

namespace LensScanner.Simulation.Faults;

/// <summary>Decides when faults strike. Each has its own count and its own random numbers for each device, so a seed replays.</summary>
internal sealed class FaultPlan(int seed)
{
    private readonly List<Fault> _faults = [];
    private readonly Dictionary<(int Fault, Role Device), Course> _courses = [];
    private int _strikes;

    /// <summary>How many occasions have been struck so far.</summary>
    public int Strikes => Volatile.Read(ref _strikes);

    /// <summary>Its occasions are counted from now.</summary>
    public void Add(Fault fault)
    {
        lock (_faults)
        {
            _faults.Add(fault);
        }
    }

    /// <summary>Counts one occasion, and returns the fault that strikes at it.</summary>
    /// <param name="devices">The device, or all those that share the controller.</param>
    public Fault? Strike(FaultKind kind, params ReadOnlySpan<Role> devices)
    {
        Fault? struck = null;
        lock (_faults)
        {
            for (var index = 0; index < _faults.Count; index++)
            {
                var fault = _faults[index];
                if (fault.Kind == kind && devices.Contains(fault.Device ?? devices[0]) && CourseOf(index, devices[0]).Strikes(fault))
                {
                    struck = fault;
                    _strikes++;
                }
            }
        }

        return struck;
    }

    private Course CourseOf(int fault, Role device) =>
        _courses.TryGetValue((fault, device), out var course)
            ? course
            : _courses[(fault, device)] = new(Noise.From(seed, 1000 + 16 * fault + (int)device));

    private sealed class Course(Random random)
    {
        private int _occasions;
        private int _left;

        public bool Strikes(Fault fault)
        {
            if (++_occasions == fault.At || random.NextDouble() < fault.Probability)
            {
                _left = fault.Times;
            }

            var strikes = _left > 0;
            _left -= strikes ? 1 : 0;
            return strikes;
        }
    }
}
