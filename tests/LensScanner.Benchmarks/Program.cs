using System.Globalization;
using LensScanner.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var studies = typeof(IStudy).Assembly.GetTypes()
    .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IStudy)))
    .Select(type => (IStudy)Activator.CreateInstance(type)!)
    .OrderBy(study => study.Name, StringComparer.Ordinal)
    .ToList();
var chosen = studies.Find(study => study.Name == args.FirstOrDefault());
if (chosen is null)
{
    Console.WriteLine("Usage: dotnet run -c Release --project tests/LensScanner.Benchmarks -- STUDY [COUNT]");
    studies.ForEach(study => Console.WriteLine($"  {study.Name,-14}{study.Description}"));
    return 1;
}

return await chosen.RunAsync(args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : null) ? 0 : 1;
