using static System.FormattableString;

namespace LensScanner.Devices.Rigs.Files;

/// <summary>The values that a number in a rig file may take.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal abstract class LimitAttribute : Attribute
{
    /// <summary>What is wrong with the value, or null.</summary>
    public abstract string? Objection(double value);
}

internal sealed class NotNegativeAttribute : LimitAttribute
{
    public override string? Objection(double value) => value < 0 ? "cannot be negative" : null;
}

internal sealed class PositiveAttribute : LimitAttribute
{
    public override string? Objection(double value) => value <= 0 ? "must be greater than 0" : null;
}

internal sealed class BetweenAttribute(double least, double most) : LimitAttribute
{
    public double Least => least;

    public double Most => most;

    public override string? Objection(double value) => value < least || value > most ? Invariant($"must be from {least} to {most}") : null;
}

/// <summary>Marks text that may be written as a bare number.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class MayBeNumberAttribute : Attribute;
