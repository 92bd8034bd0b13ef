using System.Collections.Frozen;
using System.Reflection;

namespace LensScanner.Simulation.Twins;

/// <summary>Says which serial drivers a <see cref="Twin"/> answers. Its constructor takes a <see cref="TwinSite"/>.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class TwinOfAttribute(params string[] drivers) : Attribute
{
    private static readonly Lazy<FrozenDictionary<string, Type>> Twins = new(() =>
        (from type in typeof(Twin).Assembly.GetTypes()
         where type.IsSubclassOf(typeof(Twin))
         from driver in type.GetCustomAttribute<TwinOfAttribute>()?.Drivers ?? []
         select KeyValuePair.Create(driver, type)).ToFrozenDictionary());

    public IReadOnlyList<string> Drivers => drivers;

    public static Twin Create(string driver, TwinSite site) => Twins.Value.TryGetValue(driver, out var type)
        ? (Twin)Activator.CreateInstance(type, site)!
        : throw new ArgumentException($"The driver \"{driver}\" has no serial twin.", nameof(driver));
}
