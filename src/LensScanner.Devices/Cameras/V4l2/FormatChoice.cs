namespace LensScanner.Devices.Cameras.V4l2;

internal static class FormatChoice
{
    /// <summary>Sets the rig file's format, or the best that comes in the size.</summary>
    /// <exception cref="RigFaultException">There is none, with what the camera does offer.</exception>
    public static (VideoFormat Format, VideoLayout Layout) Set(IVideoDevice device, CameraSettings settings, (int Width, int Height) size)
    {
        var offers = device.Offers();
        var wanted = settings.Device.Format is { } name ? [VideoFormat.Named(name)!] : VideoFormat.All;
        var usable = wanted.SelectMany(format => offers.Where(offer => offer.FourCC == format.FourCC), (format, offer) => (Format: format, Offer: offer))
            .ToList();
        if (usable.Count == 0)
        {
            var offered = offers.Select(offer => VideoFormat.All.FirstOrDefault(format => format.FourCC == offer.FourCC)?.Name ?? offer.FourCC.Trim());
            throw new RigFaultException(
                $"{settings.Subject} does not offer {string.Join(" or ", wanted.Select(format => format.Name))}; "
                + $"it offers {string.Join(", ", offered.Distinct().DefaultIfEmpty("nothing"))}.");
        }

        // A driver does not refuse what it cannot do. It answers with the nearest that it can.
        foreach (var (format, _) in usable.Where(one => one.Offer.Includes(size.Width, size.Height)))
        {
            var layout = device.SetFormat(format.FourCC, size.Width, size.Height);
            if (layout.FourCC == format.FourCC && (layout.Width, layout.Height) == size)
            {
                return (format, layout);
            }
        }

        var sizes = string.Join(", ", usable.Select(one => $"{one.Offer.MaxWidth} × {one.Offer.MaxHeight}").Distinct());
        throw new RigFaultException($"{settings.Subject} cannot take pictures of {size.Width} × {size.Height}; it offers {sizes}.");
    }
}
