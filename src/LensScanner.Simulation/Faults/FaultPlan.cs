using LensScanner.Devices.Rigs;

namespace LensScanner.Simulation.Faults;

/// <summary>Decides when faults strike. Each has its own count and its own random numbers for each device, so a seed replays.</summary>
internal sealed class FaultPlan(int seed)
{
    private readonly List<Fault> faults = [];
    private readonly Dictionary<(int Fault, Role Device), Course> courses = [];
    private int strikes;

    /// <summary>How many occasions have been struck so far.</summary>
    public int Strikes => Volatile.Read(ref strikes);

    /// <summary>Its occasions are counted from now.</summary>
    public void Add(Fault fault)
    {
        lock (faults)
        {
            faults.Add(fault);
        }
    }

    /// <summary>Counts one occasion, and returns the fault that strikes at it.</summary>
    /// <param name="devices">The device, or all those that share the controller.</param>
    public Fault? Strike(FaultKind kind, params ReadOnlySpan<Role> devices)
    {
        Fault? struck = null;
        lock (faults)
        {
            for (var index = 0; index < faults.Count; index++)
            {
                var fault = faults[index];
                if (fault.Kind == kind && devices.Contains(fault.Device ?? devices[0]) && CourseOf(index, devices[0]).Strikes(fault))
                {
                    struck = fault;
                    strikes++;
                }
            }
        }

        return struck;
    }

    private Course CourseOf(int fault, Role device) =>
        courses.TryGetValue((fault, device), out var course)
            ? course
            : courses[(fault, device)] = new(Noise.From(seed, 1000 + 16 * fault + (int)device));

    private sealed class Course(Random random)
    {
        private int occasions;
        private int left;

        public bool Strikes(Fault fault)
        {
            if (++occasions == fault.At || random.NextDouble() < fault.Probability)
            {
                left = fault.Times;
            }

            var strikes = left > 0;
            left -= strikes ? 1 : 0;
            return strikes;
        }
    }
}
