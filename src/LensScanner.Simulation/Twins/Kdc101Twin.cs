using System.Buffers.Binary;
using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Twins;

internal sealed class Kdc101Twin : AptTwin
{
    private readonly Slide slide;
    private bool isEnabled = true;
    private bool wasHoming;

    public Kdc101Twin(Slide slide)
        : base("KDC101", 27_000_001)
    {
        this.slide = slide;
        slide.Ended += () =>
            ReportStatus(wasHoming ? 0x0444 : slide.Trouble == SlideTrouble.None ? 0x0464 : 0x0466, wasHoming ? [] : Status());
    }

    private int Counts => (int)Math.Round(slide.Counter * slide.CountsPerMm);

    public override void Reboot()
    {
        base.Reboot();
        slide.PowerCycle();
    }

    protected override void Execute(int id, byte[] body)
    {
        switch (id, body)
        {
            case (0x0210, [_, var state]):
                (isEnabled, slide.Trouble) = (state == 1, state == 1 ? slide.Trouble : SlideTrouble.None);
                break;
            case (0x0443, _) when isEnabled:
                wasHoming = true;
                slide.Home();
                break;
            case (0x0453, { Length: 6 }) when isEnabled && slide.Trouble != SlideTrouble.Stalled:
                (wasHoming, slide.Trouble) = (false, SlideTrouble.None);
                slide.MoveTo(BinaryPrimitives.ReadInt32LittleEndian(body.AsSpan(2)) / slide.CountsPerMm);
                break;
            case (0x0465, _):
                slide.Halt();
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
        var bits = (slide.Trouble == SlideTrouble.AtLimit ? 0x1 : 0) | (slide.IsMoving ? 0x10 : 0) | (slide.IsHoming ? 0x200 : 0)
            | (slide.IsHomed ? 0x400 : 0) | (slide.Trouble == SlideTrouble.Stalled ? 0x4000 : 0) | (isEnabled ? 1 << 31 : 0);
        return [1, 0, .. Int32(Counts), 0, 0, 0, 0, .. Int32(bits)];
    }
}
