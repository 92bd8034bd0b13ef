using System.CommandLine;

namespace LensScanner.Cli.Transducers;

internal static class TransducerCommands
{
    public static Command[] All() =>
    [
        new Command("transducer", "Fit, adjust and apply the characteristic of a transducer with any number of inputs.")
        {
            TransducerFitCommand.Create(),
            AdjustCommands.Adjust(),
            AdjustCommands.Plan(),
            ApplyCommand.Create(),
            ModelCommands.Assemble(),
            ModelCommands.Export(),
        },
        CalibrationCommand.Create(),
        FlowCommands.Create(),
    ];
}
