namespace LensScanner.Devices.Cameras.V4l2;

/// <summary>
/// Sets the few controls that a measurement needs, and remembers the rest as the user left them. A camera that is plugged in again
/// has forgotten them all, and gets them back.
/// </summary>
internal sealed class CameraControls(CameraSettings settings)
{
    /// <summary>The controls that move the picture on the sensor, by their names in a calibration file.</summary>
    private static readonly (string Name, uint Id)[] OpticalControls =
        [("focus", VideoControls.Focus), ("zoom", VideoControls.Zoom), ("pan", VideoControls.Pan), ("tilt", VideoControls.Tilt)];

    private List<(VideoControl Control, int Value)> _kept = [];
    private (int? Mode, int? Time)? _usersExposure;

    public ExposureRange? Exposures { get; private set; }

    /// <summary>The exposure in force, in seconds, if the camera tells it.</summary>
    public double? Exposure { get; private set; }

    public IReadOnlyDictionary<string, int> Optics => OpticalControls
        .Join(_kept, optical => optical.Id, kept => kept.Control.Id, (optical, kept) => (optical.Name, kept.Value))
        .ToDictionary();

    /// <summary>Whether its gamma, which USB cameras count in hundredths, is other than 1.</summary>
    public bool BendsLight => _kept.Exists(kept => kept is { Control: { Id: VideoControls.Gamma, Min: <= 100, Max: >= 300 }, Value: not 100 });

    /// <summary>For a device that has just been opened.</summary>
    public void Apply(IVideoDevice device)
    {
        var controls = device.Controls();
        var usersMode = ValueOf(device, controls, VideoControls.ExposureMode);

        // The focus would hunt on a dark screen and change the scale, and a changing gain would spoil the measure of light.
        SetIfThere(device, controls, VideoControls.AutoFocus, 0);
        SetIfThere(device, controls, VideoControls.AutoGain, 0);
        SetExposureMode(device, controls, VideoControls.ManualExposure);

        // Controls that an automatic mode had taken over can be set only now.
        controls = device.Controls();
        var exposure = ValueOf(device, controls, VideoControls.Exposure);
        _usersExposure ??= (usersMode, exposure);
        foreach (var (control, value) in _kept.OrderByDescending(kept => kept.Control.IsMode))
        {
            Set(device, control, value);
        }

        SetOptics(device, controls);
        Remember(device);
        Exposure = exposure * VideoControls.SecondsPerExposureUnit;
        Exposures = settings.AutoExposure ? null : RangeOf(controls.FirstOrDefault(control => control.Id == VideoControls.Exposure));
        if (settings.AutoExposure)
        {
            SetExposureMode(device, controls, VideoControls.AutomaticExposure, VideoControls.AperturePriority);
        }
    }

    /// <summary>Notes the controls as they now are, since the user may have changed one while the camera was open.</summary>
    public void Remember(IVideoDevice device) => _kept =
    [
        .. device.Controls()
            .Where(control => control.Id is not (VideoControls.Exposure or VideoControls.ExposureMode))
            .Select(control => (Control: control, Value: TryGet(device, control.Id)))
            .Where(entry => entry.Value is not null)
            .Select(entry => (entry.Control, entry.Value!.Value)),
    ];

    /// <returns>Whether that was a change.</returns>
    public bool SetExposure(IVideoDevice device, double seconds)
    {
        var units = Units(seconds);
        if (Exposure is { } now && Units(now) == units)
        {
            return false;
        }

        device.SetControl(VideoControls.Exposure, units);
        Exposure = seconds;
        return true;
    }

    /// <summary>Leaves the exposure as it was found. The focus stays locked, since the calibration depends on it.</summary>
    public void RestoreExposure(IVideoDevice device)
    {
        if (_usersExposure?.Time is { } time)
        {
            SetExposureMode(device, device.Controls(), VideoControls.ManualExposure);
            device.SetControl(VideoControls.Exposure, time);
        }

        if (_usersExposure?.Mode is { } mode)
        {
            device.SetControl(VideoControls.ExposureMode, mode);
        }
    }

    private static int Units(double seconds) => (int)Math.Round(seconds / VideoControls.SecondsPerExposureUnit);

    private static ExposureRange? RangeOf(VideoControl? exposure)
    {
        const double Unit = VideoControls.SecondsPerExposureUnit;
        if (exposure is null || exposure.Max <= Math.Max(1, exposure.Min))
        {
            return null;
        }

        var step = Math.Max(1, exposure.Step);
        return new((exposure.Min > 0 ? exposure.Min : step) * Unit, exposure.Max * Unit, step * Unit);
    }

    private static int? ValueOf(IVideoDevice device, IReadOnlyList<VideoControl> controls, uint id) =>
        controls.Any(control => control.Id == id) ? TryGet(device, id) : null;

    // Webcams list controls that they then cannot read.
    private static int? TryGet(IVideoDevice device, uint id)
    {
        try
        {
            return device.GetControl(id);
        }
        catch (VideoDeviceException error) when (error.Failure == VideoFailure.Refused)
        {
            return null;
        }
    }

    private static void SetIfThere(IVideoDevice device, IReadOnlyList<VideoControl> controls, uint id, int value)
    {
        if (controls.FirstOrDefault(control => control.Id == id) is { } control)
        {
            Set(device, control, value);
        }
    }

    private static void Set(IVideoDevice device, VideoControl control, int value)
    {
        try
        {
            if (TryGet(device, control.Id) != value)
            {
                device.SetControl(control.Id, value);
            }
        }
        catch (VideoDeviceException error) when (error.Failure == VideoFailure.Refused)
        {
            throw new VideoDeviceException(VideoFailure.Refused, $"setting \"{control.Name}\" to {value}, {error.Message}");
        }
    }

    /// <summary>Sets the first of the modes that the camera offers.</summary>
    private static void SetExposureMode(IVideoDevice device, IReadOnlyList<VideoControl> controls, params int[] modes)
    {
        foreach (var mode in modes.Where(mode => device.HasChoice(VideoControls.ExposureMode, mode)).Take(1))
        {
            SetIfThere(device, controls, VideoControls.ExposureMode, mode);
        }
    }

    private void SetOptics(IVideoDevice device, IReadOnlyList<VideoControl> controls)
    {
        foreach (var (name, id) in OpticalControls)
        {
            if (settings.Optics is { } optics && optics.TryGetValue(name, out var value))
            {
                var control = controls.FirstOrDefault(control => control.Id == id) ?? throw new RigFaultException(
                    $"{settings.Subject} has no {name} control, so it is not the camera that was calibrated; calibrate it.");
                Set(device, control, value);
            }
        }
    }
}
