using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;

namespace LensScanner.Acquisition.Monitoring;

internal static class MonitorRequests
{
    public static JobOrder ToOrder(this MonitorRequest request) => new()
    {
        Monitor = new MonitorPlan
        {
            Lens = request.Lens is "" ? null : request.Lens,
            At = request.At,
            Seconds = request.Seconds,
            Rate = request.Rate,
            Place = request.Place,
            UPlace = request.UPlace,
            Conic = request.Conic,
            VertexShift = request.VertexShift,
            UVertexShift = request.UVertexShift,
            AlignWith = request.AlignWith,
            BackFace = request.BackFace.ToBackFace(),
            Uncalibrated = request.Uncalibrated,
        },
        Repeats = request.Repeats,
        Interval = request.Interval,
    };
}
