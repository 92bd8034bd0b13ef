using System.Runtime.InteropServices;
using System.Text;
using LensScanner.Cli.Shell;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

// The first signal asks the command to wind down, which leaves the rig safe. A third ends the process.
using var interruption = new CancellationTokenSource();
var signals = 0;
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, WindDown);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, WindDown);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, WindDown);
return await Application.RunAsync(args, Terminal.OfProcess(), interruption.Token);

void WindDown(PosixSignalContext signal)
{
    signal.Cancel = ++signals < 3;
    _ = interruption.CancelAsync();
}
