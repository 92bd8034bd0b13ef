using System.Buffers.Binary;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Twins;

[TwinOf(Drivers.Kdc101)]
internal sealed class Kdc101Twin : AptTwin
{
    private const int SetSpeed = 0x0413, SetJog = 0x0416, SetLimits = 0x0423, SetBacklash = 0x043A, SetHoming = 0x0440;
    private const int SetDistance = 0x0445, SetTarget = 0x0450, SetTriggers = 0x0523, SetTriggerPlaces = 0x0526;

    /// <summary>2 mm/s and 1.5 mm/s² on a Z8 actuator.</summary>
    private const int UsualSpeed = 1_534_735, UsualAcceleration = 393;

    private readonly Slide _slide;

    /// <summary>By the id that sets each; the next id asks for it, and the one after answers. Only the two of a move have any effect.</summary>
    private readonly Dictionary<int, byte[]> _parameters = new()
    {
        [SetSpeed] = [1, 0, .. Int32(0), .. Int32(UsualAcceleration), .. Int32(UsualSpeed)],
        [SetJog] = [1, 0, 2, 0, .. Int32(3430), .. Int32(0), .. Int32(UsualAcceleration), .. Int32(UsualSpeed), 2, 0],
        [SetLimits] = [1, 0, 2, 0, 2, 0, .. Int32(0), .. Int32(0), 1, 0],
        [SetBacklash] = [1, 0, .. Int32(0)],
        [SetHoming] = [1, 0, 2, 0, 1, 0, .. Int32(UsualSpeed / 2), .. Int32(0)],
        [SetDistance] = [1, 0, .. Int32(0)],
        [SetTarget] = [1, 0, .. Int32(0)],
        [SetTriggers] = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, .. new byte[12]],
        [SetTriggerPlaces] = [1, 0, .. new byte[44]],
    };

    private bool _isEnabled = true;
    private bool _wasHoming;

    public Kdc101Twin(TwinSite site)
        : base("KDC101", 27_000_001, StageIdOf(site.Slides[0]))
    {
        _slide = site.Slides[0];
        _slide.Ended += () =>
            ReportStatus(_wasHoming ? 0x0444 : _slide.Trouble == SlideTrouble.None ? 0x0464 : 0x0466, _wasHoming ? [] : Status());
    }

    private int Counts => (int)Math.Round(_slide.Counter * _slide.CountsPerMm);

    private int Bits => (_slide.Trouble == SlideTrouble.AtLimit ? 0x1 : 0) | (_slide.IsMoving ? 0x10 : 0) | (_slide.IsHoming ? 0x200 : 0)
        | (_slide.IsHomed ? 0x400 : 0) | (_slide.Trouble == SlideTrouble.Stalled ? 0x4000 : 0) | (_isEnabled ? 1 << 31 : 0);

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
                _isEnabled = state == 1;
                _slide.Trouble = _isEnabled ? _slide.Trouble : SlideTrouble.None;
                break;
            case (0x0211, _):
                ReplyShort(0x0212, _isEnabled ? (byte)1 : (byte)2);
                break;
            case (0x0443, _) when _isEnabled:
                _wasHoming = true;
                _slide.Home();
                break;
            case (0x0453, _):
                Move(CountsIn(body.Length == 6 ? body : _parameters[SetTarget]));
                break;
            case (0x0448, _):
                Move((long)Counts + CountsIn(body.Length == 6 ? body : _parameters[SetDistance]));
                break;
            case (0x0465, _):
                _slide.Halt();
                ReportStatus(0x0466, Status());
                break;
            case (0x0410, { Length: 6 }):
                _slide.SetCounter(CountsIn(body) / _slide.CountsPerMm);
                break;
            case (0x0411, _):
                Reply(0x0412, [1, 0, .. Int32(Counts)]);
                break;
            case (0x0429, _):
                Reply(0x042A, [1, 0, .. Int32(Bits)]);
                break;
            case (0x0490, _):
                ReportStatus(0x0491, Status());
                break;
            case var _ when _parameters.TryGetValue(id, out var old) && body.Length is > 2 and var length && length <= old.Length:
                body.CopyTo(old, 0);
                break;
            case var _ when _parameters.TryGetValue(id - 1, out var kept):
                Reply(id + 1, kept);
                break;
        }
    }

    /// <summary>That of an MTS50-Z8, if it has that stage's scale, by which other programs find the scale. Otherwise "unknown".</summary>
    private static int StageIdOf(Slide slide) => slide.CountsPerMm == 34_304 ? 8 : 0;

    private static int CountsIn(byte[] body) => BinaryPrimitives.ReadInt32LittleEndian(body.AsSpan(2));

    private void Move(long target)
    {
        if (_isEnabled && _slide.Trouble != SlideTrouble.Stalled)
        {
            _wasHoming = false;
            _slide.Trouble = SlideTrouble.None;
            _slide.MoveTo(target / _slide.CountsPerMm);
        }
    }

    private byte[] Status() => [1, 0, .. Int32(Counts), 0, 0, 0, 0, .. Int32(Bits)];
}
