using FusionBridge.Scattering;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Diagnostics;

/// <summary>Puts the tests of a curve into words, and looks for the simplest change that would make them pass.</summary>
internal sealed class Diagnosis(EmEvidence evidence, SettledCurve curve)
{
    // A rescaled curve must fit as well as a true map does before the pixel size is blamed.
    private const double CloseMisfit = 0.08;

    private readonly List<CompatibilityTest> _tests = evidence.Measure(curve);

    private CompatibilityTest? Size => _tests.Find(test => test.Name == "size");

    public Compatibility Conclude()
    {
        if (evidence.Model is not { } model)
        {
            return new(false, "no_particle", "No particle stands out from the solvent, so there is nothing to compare the curve with.", []);
        }

        if (_tests.Count > 0 && _tests.TrueForAll(test => test.Passed))
        {
            return new(true, null, Agreement(), _tests);
        }

        (string cause, string advice) = Cause();
        string finding = _tests.Count > 0
            ? $"They cannot show the same molecule: {string.Join("; ", _tests.Where(test => !test.Passed).Select(Failure))}."
            : $"The curve runs from q = {curve.Curve.Points[0].Q:G3} to {curve.Curve.Points[^1].Q:G3} 1/Å. It has no Guinier "
                + $"range, and too little of it lies below {model.MaxQ:F2} 1/Å, where it could be compared with a map.";
        return new(false, cause, $"{finding} {advice}", _tests);
    }

    private string Agreement() => Size is null
        ? "Its shape suits the particle. But it has no Guinier range, so its size could not be tested, and a wrong curve might have passed."
        : $"Its Rg is {Angstrom(Size.Value)}, and the particle's is about {Angstrom(evidence.RgAngstrom)} without its water layer. "
            + (_tests.Exists(test => test.Name == "misfit")
                ? "Size and shape agree with what EM measured."
                : "The sizes agree, but the curve ends too soon for its shape to be tested.");

    private string Failure(CompatibilityTest test) => test.Name switch
    {
        "size" => $"the curve's Rg is {Angstrom(test.Value)}, but the particle's is about {Angstrom(evidence.RgAngstrom)}",
        "bound" => $"EM measured {test.Value:F1} times the power that the curve allows",
        _ => $"at best the map's curve differs from the measured one by {Percent(test.Value)}",
    };

    private (string Cause, string Advice) Cause()
    {
        var other = new UnitChoice(curve.Unit == QUnit.InverseAngstrom ? QUnit.InverseNanometre : QUnit.InverseAngstrom, UnitGround.Option);
        List<CompatibilityTest> retests = evidence.Measure(SettledCurve.Of(curve.Raw, other, new NoticeLog()));
        if (retests.Exists(test => test.Name == "size") && retests.TrueForAll(test => test.Passed))
        {
            string flag = other.Unit == QUnit.InverseAngstrom ? "A" : "nm";
            return ("unit", $"The likely cause is the unit of q: read in {other.Symbol}, the curve fits. Add --saxs-unit {flag}.");
        }

        if (_tests.Count == 0)
        {
            return ("no_overlap", "Give a buffer-subtracted curve that reaches down to small angles, and check its unit.");
        }

        if (curve.Guinier is not { } guinier)
        {
            return ("aggregation", "The curve has no straight Guinier range. The likely cause is aggregation or a buffer that was not subtracted, or else another molecule.");
        }

        double ratio = guinier.RgAngstrom / evidence.RgAngstrom!.Value;
        if (guinier.Aggregated && ratio > 1)
        {
            return ("aggregation", "The likely cause is aggregation: the curve turns up at the lowest q. Measure again, best with SEC-SAXS.");
        }

        if (FitsRescaled(ratio))
        {
            return ("pixel_size", $"The shapes agree but not the sizes, so the likely cause is the pixel size: about {ratio:F2} times the "
                + "one given would fit. If that is right, the sample may be a different oligomer or molecule.");
        }

        return Math.Abs(Math.Log(ratio)) > 0.1
            ? ("oligomer", $"The likely cause is a {(ratio > 1 ? "larger oligomer, or aggregation," : "smaller oligomer")} in the SAXS "
                + "sample, or the curve of another molecule. Check the sample, the curve's unit and the pixel size.")
            : ("shape", "The sizes agree but not the shapes. The likely cause is another conformation, oligomer or molecule, or a poor buffer subtraction.");
    }

    private bool FitsRescaled(double ratio) =>
        Math.Abs(Math.Log(ratio)) > 0.1
        && evidence.LeastMisfit(new SaxsCurve([.. curve.Trusted.Points.Select(point => point with { Q = point.Q * ratio })])) < CloseMisfit;
}
