using System.ComponentModel;

namespace LensScanner.Contracts;

/// <summary>The store holds these names.</summary>
internal enum NoteKind
{
    /// <summary>A person's remark, which changes nothing.</summary>
    Note,

    /// <summary>A person has struck the run out. It gets no verdict and no certificate.</summary>
    Void,

    /// <summary>A person has looked at the doubts about the run, and lets it pass or fail.</summary>
    Accept,

    /// <summary>The rig may have been wrong at the time: a later check failed, or its calibration was withdrawn.</summary>
    Suspect,
}

[Description("An entry in a run's record. Entries are only ever added.")]
internal sealed record RunNote(NoteKind Kind, DateTimeOffset Time, string Text, string? Operator);

internal sealed record NoteRequest : IRequest
{
    [Description("The note, or the reason.")]
    public required string Text { get; init; }

    [Description("The operator's name.")]
    public string? Operator { get; init; }
}
