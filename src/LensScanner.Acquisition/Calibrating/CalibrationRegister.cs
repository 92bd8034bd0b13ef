using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Calibrating;

/// <summary>A data folder's calibrations: how each stands, how it differs from the one before, and withdrawing it.</summary>
internal sealed class CalibrationRegister(RunStore runs, TimeProvider clock)
{
    /// <summary>In standard uncertainties of the difference. An unchanged term is beyond it once in 370 times.</summary>
    private const double MostChange = 3;

    private const int MostListed = 200;

    /// <summary>What a calibration found, each term with its change since an earlier one.</summary>
    public static List<CalibratedTerm> Compare(RigCalibration now, RigCalibration? before) =>
    [
        .. now.Quantities().Select(found => new CalibratedTerm(
            found.Term.Name(),
            found.Quantity,
            before?.Find(found.Term) is { } old
                ? Quantity.Of(found.Quantity.Value - old.Value, double.Hypot(found.Quantity.StandardUncertainty, old.Uncertainty ?? 0), found.Quantity.Unit)
                : default(Quantity?))),
    ];

    public static Warning? ChangeWarning(IEnumerable<CalibratedTerm> terms, string? before)
    {
        var changed = terms.Where(term => Math.Abs(term.Change?.Value ?? 0) > MostChange * term.Change?.StandardUncertainty).ToList();
        return changed.Count == 0 ? null : new(
            "calibration-changed",
            $"Since {before}, {string.Join(" and ", changed.Select(term => $"the {term.Name} has changed by {term.Change}"))}. "
            + "Results from between the two calibrations may be wrong by more than their U.");
    }

    /// <summary>A simulator behind a real port is known for one only once it has answered, so until then either kind will do.</summary>
    public StoredCalibration? CurrentOf(WatchedRig rig) => CurrentOf(rig.Settings, rig.IsSimulated) ?? (rig.HasAnswered ? null : CurrentOf(rig.Settings, true));

    public CalibrationInUse? InUse(WatchedRig rig) =>
        CurrentOf(rig) is { } current ? new(current.Id, current.Created, current.Expires, current.Expires < clock.GetUtcNow()) : null;

    public CalibrationList List()
    {
        var all = runs.Calibrations(MostListed);
        return new([.. all.Select((one, index) => EntryOf(one, all.Skip(index + 1).FirstOrDefault(older => older.Fingerprint == one.Fingerprint && older.Withdrawal is null)))]);
    }

    /// <summary>New scans then use the calibration before it, if there is one. The runs that used it keep their results, and are marked.</summary>
    public CalibrationEntry Withdraw(string id, NoteRequest reason)
    {
        var calibration = Get(id);
        if (calibration.Withdrawal is not null)
        {
            throw new ConflictException($"Calibration {calibration.Id} has already been withdrawn.");
        }

        var withdrawal = RunCatalogue.NoteOf(NoteKind.Void, reason, clock.GetUtcNow());
        var doubt = withdrawal with { Kind = NoteKind.Suspect, Text = $"Its calibration {calibration.Id} was withdrawn: {withdrawal.Text.TrimEnd('.')}." };
        runs.Database.InTransaction(() =>
        {
            runs.Update(calibration with { Withdrawal = withdrawal });
            runs.RunsOfCalibration(calibration.Id).ForEach(run => runs.Notes.Add(run, doubt));
        });
        return Entry(calibration.Id);
    }

    /// <param name="expires">The last day for which it holds, or null for no end. It applies to scans from now on.</param>
    public CalibrationEntry SetExpiry(string id, string? expires)
    {
        var calibration = Get(id);
        runs.Update(calibration with { Expires = TypedTime.Parse(expires, "The expiry", isEnd: true) });
        return Entry(calibration.Id);
    }

    private StoredCalibration? CurrentOf(RigSettings rig, bool isSimulated) => runs.LatestCalibration(BenchOf.Fingerprint(rig, isSimulated));

    private StoredCalibration Get(string id) =>
        (id == "last" ? runs.Calibrations(1).FirstOrDefault() : runs.Calibration(id)) ?? throw new NotFoundException($"There is no calibration '{id}'.");

    private CalibrationEntry Entry(string id) => List().Calibrations.FirstOrDefault(entry => entry.Id == id) ?? EntryOf(Get(id), before: null);

    private CalibrationEntry EntryOf(StoredCalibration calibration, StoredCalibration? before) => new(calibration.ToSummary())
    {
        Standing = calibration switch
        {
            { Withdrawal: not null } => CalibrationStanding.Withdrawn,
            _ when runs.LatestCalibration(calibration.Fingerprint)?.Id != calibration.Id => CalibrationStanding.Superseded,
            _ when calibration.Expires < clock.GetUtcNow() => CalibrationStanding.Expired,
            _ => CalibrationStanding.Current,
        },
        Rig = runs.Get(calibration.RunId).ReadRig().Name,
        Expires = calibration.Expires,
        Withdrawal = calibration.Withdrawal,
        Terms = Compare(calibration.Terms, before?.Terms),
        Warnings = calibration.Warnings,
        Advice = calibration.Advice,
    };
}
