using LensScanner.Metrology.LensPower;

namespace LensScanner.Contracts;

/// <summary>Everything that a calibration certificate says. The page, the XML and the JSON are all drawn from this.</summary>
/// <param name="Scans">Every scan that a result rests on.</param>
internal sealed record Certificate(
    string Number,
    DateTimeOffset Issued,
    Laboratory Laboratory,
    Order Order,
    ToleranceScheme Scheme,
    IReadOnlyList<Assessment> Items,
    IReadOnlyList<ScanRecord> Scans)
{
    /// <summary>How it differs from the certificate that it replaces.</summary>
    public IReadOnlyList<CertificateChange> Changes { get; init; } = [];

    /// <summary>The scan, if the certificate is of that alone.</summary>
    public string? OfScan { get; init; }

    public bool IsSimulated => Items.Any(item => item.IsSimulated);

    public string Subject => Order.Item ?? (Items is [var only] ? only.Title() : Invariant($"Set of {Items.Count} test lenses"));

    /// <summary>The first and the last day of measurement, if any is known.</summary>
    public (DateOnly First, DateOnly Last)? Measured =>
        Scans.Select(scan => (DateOnly?)DateOnly.FromDateTime(scan.Started.Date)).Append(Order.Measured).OfType<DateOnly>().ToList()
            is { Count: > 0 } days ? (days.Min(), days.Max()) : null;
}

/// <summary>The three forms of one certificate.</summary>
internal sealed record CertificateFiles(string Html, string Xml, string Json);

/// <summary>The lab's details, as its file gives them. What is left out is printed as not stated.</summary>
internal sealed record Laboratory
{
    public string? Name { get; init; }

    public string? Address { get; init; }

    /// <summary>Two letters, from ISO 3166-1.</summary>
    public string? Country { get; init; }

    public string? Email { get; init; }

    public string? Accreditation { get; init; }

    /// <summary>Who authorises certificates.</summary>
    public string? Signatory { get; init; }

    /// <summary>How the gauges other than the rig are traceable.</summary>
    public string? Traceability { get; init; }
}

/// <summary>What only the person who issues a certificate knows.</summary>
internal sealed record Order
{
    /// <summary>What was calibrated, with its maker and serial number.</summary>
    public string? Item { get; init; }

    public string? Customer { get; init; }

    /// <summary>Such as the room's temperature and humidity.</summary>
    public string? Conditions { get; init; }

    /// <summary>The day of the measurements that were not scans.</summary>
    public DateOnly? Measured { get; init; }

    /// <summary>The number of the certificate that this one corrects.</summary>
    public string? Replaces { get; init; }

    /// <summary>Why it is corrected.</summary>
    public string? Reason { get; init; }

    /// <summary>This order, with the particulars that it leaves out taken from an earlier one.</summary>
    public Order FilledFrom(Order? earlier) => this with
    {
        Item = Item ?? earlier?.Item,
        Customer = Customer ?? earlier?.Customer,
        Conditions = Conditions ?? earlier?.Conditions,
        Measured = Measured ?? earlier?.Measured,
    };
}

/// <summary>What a certificate says of a scan.</summary>
/// <param name="Conditions">The rig, the points and the fit, in words.</param>
/// <param name="Traceability">The rig calibration that it rests on, in words.</param>
internal sealed record ScanRecord(string Id, DateTimeOffset Started, string Conditions, string Traceability)
{
    /// <summary>Whether the rig was calibrated against a reference that has a name.</summary>
    public bool IsTraceable { get; init; }

    /// <summary>Whether sensors logged the ambient conditions, which <see cref="Conditions"/> then gives.</summary>
    public bool HasAmbient { get; init; }
}
