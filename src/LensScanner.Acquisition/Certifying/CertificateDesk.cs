using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Acquisition.Certifying;

/// <summary>Issues, corrects, lists and reads the certificates of one data folder, for the command line and the service alike.</summary>
/// <param name="render">Draws a certificate's files.</param>
internal sealed class CertificateDesk(string dataFolder, TimeProvider clock, Func<Certificate, CertificateFiles> render)
{
    /// <summary>Stands for the newest certificate.</summary>
    private const string Last = "last";

    private readonly CertificateStore _store = new(dataFolder);

    /// <summary>A completed run, as a face of a lens.</summary>
    public StoredScan Scan(string id)
    {
        using var jobs = JobStore.OpenIfThere(dataFolder)
            ?? throw new BadInputException($"There is no run '{id}', because {dataFolder} holds no runs; name the folder with --data.");
        var scan = StoredScan.Load(jobs.Runs, jobs.Runs.Resolve(id), clock.LocalTimeZone);
        return jobs.Find(scan.Id) is { } job ? scan with { Rule = job.Order.Rule } : scan;
    }

    /// <summary>A lens from a scan of each face, each made with that face toward the beam. Nothing is stored.</summary>
    /// <param name="backScan">Null to take the back from its reflection in the front's scan.</param>
    /// <param name="lens">The rest of what is known: thickness, material, and any name, nominal power and tolerance.</param>
    public Assessment Assess(string frontScan, string? backScan, LensDescription lens, ToleranceScheme scheme) =>
        new LensAssessor(scheme).Assess(lens with { Front = Scan(frontScan), Back = backScan is null ? null : Scan(backScan) });

    /// <summary>Refuses an order that <see cref="Issue"/> would refuse, for a caller that has yet to measure.</summary>
    public void Check(Order order)
    {
        if (order.Replaces is { } replaced)
        {
            _store.RequireUnreplaced(Find(replaced) ?? throw new BadInputException($"There is no certificate '{replaced}' to replace."));
        }
        else if (order.Reason is not null)
        {
            throw new BadInputException("A reason is for a correction; name the certificate that this one replaces.");
        }

        if (order.Measured > DateOnly.FromDateTime(clock.GetLocalNow().Date))
        {
            throw new BadInputException("The date of measurement lies in the future.");
        }
    }

    /// <param name="order">If it replaces a certificate, what it leaves out is taken from that one.</param>
    /// <param name="ofScan">The scan, if the certificate is of that alone, as its job describes it.</param>
    public IssuedCertificate Issue(IReadOnlyList<Assessment> items, ToleranceScheme scheme, Laboratory lab, Order order, string? ofScan = null)
    {
        Check(order);
        order = order with { Replaces = order.Replaces is null ? null : Find(order.Replaces) };
        var original = order.Replaces is null ? null : TryRead(order.Replaces);
        var scans = items.SelectMany(item => item.Scans).Cast<StoredScan>().Select(scan => scan.Record).DistinctBy(scan => scan.Id).ToList();
        var draft = new Certificate("", clock.GetLocalNow(), lab, order.FilledFrom(original?.Order), scheme, items, scans) { OfScan = ofScan };
        if (draft.IsSimulated && order.Replaces?.StartsWith(CertificateStore.SimulatedPrefix, StringComparison.Ordinal) == false)
        {
            throw new BadInputException($"A simulated certificate cannot replace {order.Replaces}, which is a real one.");
        }

        draft = draft with { Changes = original is null ? [] : CertificateChange.Between(original, new CertificateAnswer(draft, [])) };
        return _store.Add(draft.Issued.Year, draft.IsSimulated, number => render(draft with { Number = number }), order.Replaces);
    }

    /// <summary>Certifies a scan with the limits and the guard band of its own job, unless the request has others.</summary>
    public ScanCertificate IssueForScan(string id, ScanCertificateRequest limits, Order order, CertificateSettings settings)
    {
        var scan = Scan(id);
        var plan = scan.Fitted.Run.Plan;
        var scheme = settings.Tolerances with { Rule = limits.GuardBand is { } width ? new(width) : scan.Rule };
        var item = scan.AssessWhole(limits.Nominal ?? plan.Nominal, limits.Tolerance ?? plan.Tolerance, scheme);
        return new(item, scheme, Issue([item], scheme, settings.Laboratory, order, scan.Id));
    }

    /// <summary>Replaces a certificate by a copy with these changes. New limits judge its scan again; otherwise its results stay as issued.</summary>
    /// <param name="amend">Draws the copy's files.</param>
    public IssuedCertificate Correct(string number, CorrectionRequest request, CertificateSettings settings, Func<Amendment, CertificateFiles> amend)
    {
        if (string.IsNullOrWhiteSpace(request.Reason))
        {
            throw new BadInputException("A correction needs its reason, which the customer will read.");
        }

        var original = Read(number);
        _store.RequireUnreplaced(original.Number);
        var record = original.Record with { Doubt = null };
        var order = request.ToOrder().FilledFrom(record.Order) with { Replaces = original.Number, Reason = request.Reason.Trim() };
        if (NewLimits(request, record) is { } limits)
        {
            var scan = record.SoleScan() ?? throw new BadInputException(
                $"Certificate {original.Number} is not for a single stored scan, so only its item, customer and conditions can be corrected from it.");
            return IssueForScan(scan, limits, order, settings).Issued;
        }

        if (order with { Replaces = null, Reason = null } == record.Order! with { Replaces = null, Reason = null })
        {
            throw new BadInputException($"Nothing would differ from certificate {original.Number}; give the details to change.");
        }

        // A copy would state the old verdict under today's date.
        if (original.Doubt is { } doubt)
        {
            throw new ConflictException($"{doubt} Accept the scan or measure again before certificate {original.Number} is corrected.");
        }

        var now = clock.GetLocalNow();
        return _store.Add(now.Year, record.Simulated, next => amend(new(original.Files, next, now, order) { Record = record }), original.Number);
    }

    /// <exception cref="BadInputException">There is no such certificate, or it no longer matches its checksums.</exception>
    public IssuedCertificate Read(string number)
    {
        var certificate = _store.Read(Find(number) ?? number);
        using var jobs = JobStore.OpenIfThere(dataFolder);
        return certificate with { ReplacedBy = _store.Index().SuccessorOf(certificate.Number), Doubt = DoubtAbout(certificate.Record, jobs) };
    }

    /// <summary>The number as it is stored, or null if there is no such certificate.</summary>
    public string? Find(string number) => number.Trim() == Last
        ? _store.Index().Newest
        : _store.Numbers().FirstOrDefault(known => known.Equals(number.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Checks each against its checksums.</summary>
    public CertificateList List()
    {
        var index = _store.Index();
        using var jobs = JobStore.OpenIfThere(dataFolder);
        return new([.. _store.Numbers().Select(number => Summary(number, jobs) with { ReplacedBy = index.SuccessorOf(number) })]);
    }

    /// <summary>The number of an intact certificate that rests on these scans and no others.</summary>
    public string? IssuedFrom(params string[] scans) => _store.Numbers().LastOrDefault(number => TryRead(number)?.Scans.Order().SequenceEqual(scans.Order()) == true);

    /// <summary>The original's limits with the request's in their place. Null if none differs.</summary>
    private static ScanCertificateRequest? NewLimits(CorrectionRequest request, CertificateAnswer record)
    {
        var old = CertificateLimits.Of(record);
        var limits = new CertificateLimits(request.Nominal ?? old.Nominal, request.Tolerance ?? old.Tolerance, request.GuardBand ?? old.GuardBand);
        return limits == old ? null : new() { Nominal = limits.Nominal, Tolerance = limits.Tolerance, GuardBand = limits.GuardBand };
    }

    private static string? DoubtAbout(CertificateAnswer record, JobStore? jobs) =>
        record.Scans.Select(id => jobs?.Runs.Find(id)?.StandingDoubt()).FirstOrDefault(doubt => doubt is not null);

    private CertificateAnswer? TryRead(string number)
    {
        try
        {
            return _store.Read(number).Record;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private CertificateSummary Summary(string number, JobStore? jobs)
    {
        try
        {
            var record = _store.Read(number).Record;
            return CertificateSummary.Of(record with { Doubt = DoubtAbout(record, jobs) });
        }
        catch (BadInputException error)
        {
            return new(number, Intact: false) { Problem = error.Message };
        }
    }
}

/// <summary>A scan's new certificate, and what it was drawn from.</summary>
internal sealed record ScanCertificate(Assessment Item, ToleranceScheme Scheme, IssuedCertificate Issued);
