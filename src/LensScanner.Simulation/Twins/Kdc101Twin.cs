using System.Buffers.Binary;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Twins;

[TwinOf(Drivers.Kdc101)]
internal sealed class Kdc101Twin : AptTwin
{
    private readonly Slide _slide;
    private bool _isEnabled = true;
    private bool _wasHoming;

    public Kdc101Twin(TwinSite site)
        : base("KDC101", 27_000_001)
    {
        _slide = site.Slides[0];
        _slide.Ended += () =>
            ReportStatus(_wasHoming ? 0x0444 : _slide.Trouble == SlideTrouble.None ? 0x0464 : 0x0466, _wasHoming ? [] : Status());
    }

    private int Counts => (int)Math.Round(_slide.Counter * _slide.CountsPerMm);

    public override void Reboot()
    {
        base.Reboot();
        _slide.PowerCycle();
    }

    protected override void Execute(int id, byte[] body)
    {
        switch (id, body)
        {
            case (0x0210, [_, var state]):
                (_isEnabled, _slide.Trouble) = (state == 1, state == 1 ? _slide.Trouble : SlideTrouble.None);
                break;
            case (0x0443, _) when _isEnabled:
                _wasHoming = true;
                _slide.Home();
                break;
            case (0x0453, { Length: 6 }) when _isEnabled && _slide.Trouble != SlideTrouble.Stalled:
                (_wasHoming, _slide.Trouble) = (false, SlideTrouble.None);
                _slide.MoveTo(BinaryPrimitives.ReadInt32LittleEndian(body.AsSpan(2)) / _slide.CountsPerMm);
                break;
            case (0x0465, _):
                _slide.Halt();
                ReportStatus(0x0466, Status());
                break;
            case (0x0411, _):
                Reply(0x0412, [1, 0, .. Int32(Counts)]);
                break;
            case (0x0490, _):
                ReportStatus(0x0491, Status());
                break;
        }
    }

    private byte[] Status()
    {
        var bits = (_slide.Trouble == SlideTrouble.AtLimit ? 0x1 : 0) | (_slide.IsMoving ? 0x10 : 0) | (_slide.IsHoming ? 0x200 : 0)
            | (_slide.IsHomed ? 0x400 : 0) | (_slide.Trouble == SlideTrouble.Stalled ? 0x4000 : 0) | (_isEnabled ? 1 << 31 : 0);
        return [1, 0, .. Int32(Counts), 0, 0, 0, 0, .. Int32(bits)];
    }
}
