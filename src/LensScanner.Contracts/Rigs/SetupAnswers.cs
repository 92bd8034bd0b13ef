using LensScanner.Metrology;

namespace LensScanner.Contracts;

/// <summary>The answer of <c>init</c>: the paths of the files that it wrote.</summary>
internal sealed record InitAnswer(string Rig, string Schema, string Like);

/// <summary>The answer of <c>doctor</c>.</summary>
internal sealed record DoctorAnswer(string Rig, bool Ok, bool Simulated, IReadOnlyList<CheckAnswer> Checks);

/// <param name="Status">ok, skipped, warning or problem.</param>
internal sealed record CheckAnswer(string Subject, string Status, string Message);

/// <summary>The answer of <c>simulate</c>.</summary>
internal sealed record SimulateAnswer(string Rig, bool Simulated, int? Seed, IReadOnlyList<SimulatedDevice> Devices, IReadOnlyList<Warning> Warnings);

internal sealed record SimulatedDevice(string Role, string Driver, string Port);
