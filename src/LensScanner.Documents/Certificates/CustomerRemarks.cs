using LensScanner.Metrology;

namespace LensScanner.Documents.Certificates;

/// <summary>
/// What a certificate's reader is told of a warning: how it bears on the result, and never what the operator might try. The warning's
/// code decides. The warnings themselves stay in the JSON record, which is the laboratory's.
/// </summary>
internal static class CustomerRemarks
{
    private const string MayBeWrong = "The result may be wrong by more than U.";

    /// <summary>Their messages are findings and no more, with figures that the reader needs.</summary>
    private static readonly HashSet<string> Findings =
        ["simulated", "widened", "excluded", "outlier", "trend", "no-check", "nearly-flat", "off-axis", "no-uncertainty", "first-order-fails", "accepted"];

    /// <summary>These do not bear on the result as it is stated, or U already shows them.</summary>
    private static readonly HashSet<string> ForTheOperator =
        ["one-sided", "correlated", "target-missed", "option-unused", "unused-option", "faces-swapped", "no-power", "flat", "unnamed-rig", "glass-unknown", CertificateWording.IncompleteCode];

    private static readonly Dictionary<string, string> Wording = new()
    {
        ["assumed"] = "An uncertainty of the instrument was not stated, and is taken as zero or at a usual value.",
        ["uncertainty-assumed"] = "The uncertainty of an input was not stated in full. The budget shows what was assumed.",
        ["wavelength-assumed"] = "A wavelength was not stated, and the usual one is assumed.",
        ["seat-assumed"] = "How the lens rested on its seat was assumed, not measured.",
        ["back-face-assumed"] = "No reflection from the back face was found, and the result assumes that there is none.",
        ["front-assumed"] = "Which of the two reflections came from the front face is likely, but not certain.",
        ["back-face"] = $"The reflection from the back face could not be separated from the front's. {MayBeWrong}",
        ["front-open"] = $"It is open which of the two reflections came from the front face. {MayBeWrong}",
        ["glass-mismatch"] = $"The measurement does not agree with the stated glass. {MayBeWrong}",
        ["sides-disagree"] = "The scans of the two sides could not confirm the stated glass.",
        ["scatter"] = "The points scatter about the fitted shape more than their uncertainties allow.",
        ["back-scatter"] = "The back face's points scatter more than their uncertainties allow. U is widened to match.",
        ["richer-model"] = "The surface departs measurably from the shape that was fitted. The result is that of the best fit of this shape.",
        ["not-symmetric"] = "The surface is not symmetric about its axis. The result holds for the scanned line alone.",
        ["drift"] = "The reflection drifted during the scan, which U does not allow for.",
        ["searched"] = "The reflection was lost during the scan, and found again.",
        ["temperature"] = "The temperature from which the result is corrected was not confirmed by the logged one.",
        ["nonlinear"] = "A radius is so uncertain that ± U is approximate.",
        ["sign-doubtful"] = "With the sign of a radius reversed, the power would be near its nominal value.",
        ["same-face"] = "The scans of both faces gave the same radius.",
        ["design-turned"] = "The scanned face is like the other face of the lens's design.",
        ["uneven"] = "The surface departs unevenly from a sphere. The result is that of the best sphere about the stated axis.",
        ["unaccepted"] = "The laboratory has not accepted this measurement, so there is no statement of conformity.",
        ["voided"] = "The laboratory has voided this measurement.",
        ["calibration-expired"] = "The instrument's calibration had expired when the measurement was made.",
        ["suspect"] = "The instrument failed the check that followed this measurement.",
    };

    public static List<Warning> ForCustomer(this IEnumerable<Warning> warnings) =>
        [.. warnings.Where(warning => !ForTheOperator.Contains(warning.Code)).Select(Reworded).Distinct()];

    /// <summary>A warning of a kind that is not known here is never dropped, as it may cast doubt on the result.</summary>
    private static Warning Reworded(Warning warning) => Findings.Contains(warning.Code) ? warning : warning with
    {
        Message = Wording.GetValueOrDefault(warning.Code) ?? $"The laboratory's record has a remark of the kind \"{warning.Code}\" on this measurement.",
    };
}
