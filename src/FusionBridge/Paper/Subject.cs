using FusionBridge.Fusion.Harmonic;
using FusionBridge.Numerics;
using FusionBridge.Simulation;

namespace FusionBridge.Paper;

/// <summary>A phantom on a set of shells, with what is known of it there: its intensities and true constants.</summary>
internal sealed class Subject
{
    private readonly double[] _constants;

    public Subject(GaussianMixture phantom, bool flat, double bandLimit, int shells, Workers workers)
    {
        HarmonicBasis basis = flat ? new CircleBasis(0) : new SphereBasis(0);
        (double step, double[] intensities) = (bandLimit / shells, new double[shells]);
        Measured = new(phantom.TransformAt, radius => intensities[(int)Math.Round(radius / step) - 1], step, shells);
        _constants = new double[shells];
        workers.For(shells, shell =>
        {
            double radius = Measured.RadiusOf(shell);
            intensities[shell] = flat ? phantom.IntensityOnCircle(radius) : phantom.IntensityOnSphere(radius);
            double integral = basis.Rule(phantom.DegreeAt(radius)).Integrate(u => phantom.TransformAt(radius * u).Real);
            _constants[shell] = basis.ConstantOfIntegral(integral);
        });
    }

    public ShellMeasurements Measured { get; }

    /// <summary>What a selector that knew the true constant of each shell would give.</summary>
    public HarmonicTransform WithBetterRoots(FusedTransform fusion) => new(
        Measured.SliceValue(default).Real,
        Measured.RadiusStep,
        fusion.Shells.Zip(_constants, (shell, truth) =>
            shell.Candidates.MinBy(candidate => Math.Abs(candidate.Constant - truth)) ?? shell.EmOnly));
}
