using FusionBridge.Scattering;
using static FusionBridge.Diagnostics.Words;

namespace FusionBridge.Diagnostics;

/// <summary>Puts the tests of a curve into words, and looks for the simplest change that would make it pass.</summary>
internal sealed class Diagnosis(CurveTest curveTest, SettledCurve curve)
{
    // A rescaled curve must fit as well as a true map does before the pixel size is blamed.
    private const double CloseMisfit = 0.08, SameSize = 1.1;

    private readonly List<CompatibilityTest> _tests = curveTest.Measure(curve);

    private string ParticleRg => Angstrom(curveTest.RgAngstrom);

    public Compatibility Conclude()
    {
        if (curveTest.Model is not { } model)
        {
            return new(false, "no_particle", "No particle stands out from the solvent to compare the curve with.", []);
        }

        if (_tests.Count > 0 && _tests.TrueForAll(test => test.Passed))
        {
            return new(true, null, Agreement(), _tests);
        }

        (string cause, string advice) = Cause();
        IReadOnlyList<SaxsPoint> points = curve.Curve.Points;
        string finding = _tests.Count > 0
            ? string.Join(' ', _tests.Where(test => !test.Passed).Select(Failure))
            : $"The curve runs from q = {points[0].Q:G3} to {points[^1].Q:G3} 1/Å. It has no Guinier range, and too "
                + $"little of it lies below {model.MaxQ:F2} 1/Å, where it could be compared with a map.";
        return new(false, cause, $"{finding} {advice}", _tests);
    }

    private string Agreement()
    {
        if (_tests.Find(test => test.Name == "size") is not { } size)
        {
            return "Its shape suits the particle. But it has no Guinier range, so its size could not be tested, and a "
                + "wrong curve might have passed.";
        }

        string shape = _tests.Exists(test => test.Name == "misfit")
            ? "The shapes agree too."
            : "The curve ends too soon for its shape to be tested.";
        return $"Its Rg is {Angstrom(size.Value)} and the particle's about {ParticleRg}; from {size.Low:F0} to "
            + $"{size.High:F0} Å would have passed. {shape}";
    }

    private string Failure(CompatibilityTest test) => test.Name switch
    {
        "size" => $"The curve's Rg is {Angstrom(test.Value)}, but the particle's is about {ParticleRg}.",
        "bound" => $"EM measured {test.Value:F1} times the power that the curve allows.",
        _ => $"At best, the map's curve differs from the measured one by {Percent(test.Value)}.",
    };

    private (string Cause, string Advice) Cause()
    {
        QUnit unit = curve.Unit == QUnit.InverseAngstrom ? QUnit.InverseNanometre : QUnit.InverseAngstrom;
        List<CompatibilityTest> retests = curveTest.Measure(curve.Raw.Settle(unit, null, new NoticeLog()));
        string cause = retests.Exists(test => test.Name == "size") && retests.TrueForAll(test => test.Passed)
            ? "unit"
            : CauseInThisUnit();
        double? ratio = curve.Guinier?.RgAngstrom / curveTest.RgAngstrom;
        return (cause, cause switch
        {
            "unit" => "The likely cause is the unit of q: in the other one the curve fits. "
                + $"Add {Mention.CurveUnit.Is(unit)}.",
            "no_overlap" => "Give a buffer-subtracted curve that reaches down to small angles, and check its unit.",
            "aggregation" when curve.Guinier is null => "The curve has no straight Guinier range. The likely cause is "
                + "aggregation or a buffer that was not subtracted, or else another molecule.",
            "aggregation" => "The likely cause is aggregation, since the curve turns up at the lowest q, or else a "
                + "larger oligomer. Measure again, best with SEC-SAXS.",
            "pixel_size" => $"The shapes agree, so the likely cause is the pixel size: about {ratio:F2} times the one "
                + "given would fit. If you are sure of it, the sample is a different oligomer or molecule.",
            "oligomer" => $"The likely cause is {(ratio > 1 ? "aggregation or a larger" : "a smaller")} oligomer in "
                + "the SAXS sample, or the curve of another molecule. Check the sample, the unit and the pixel size.",
            _ => "The sizes agree but not the shapes. The likely cause is another conformation, oligomer or molecule, "
                + "or a poor buffer subtraction.",
        });
    }

    private string CauseInThisUnit() => (curve.Guinier?.RgAngstrom / curveTest.RgAngstrom) switch
    {
        null => _tests.Count == 0 ? "no_overlap" : "aggregation",
        > 1 when curve.Guinier!.Aggregated => "aggregation",
        > 1 / SameSize and < SameSize => "shape",
        double ratio => curveTest.LeastMisfit(Rescaled(ratio)) < CloseMisfit ? "pixel_size" : "oligomer",
    };

    private SaxsCurve Rescaled(double ratio) =>
        new([.. curve.Trusted.Points.Select(point => point with { Q = point.Q * ratio })]);
}
