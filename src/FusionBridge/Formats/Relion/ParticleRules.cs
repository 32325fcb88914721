using System.Runtime.CompilerServices;
using FusionBridge.Microscopy;

namespace FusionBridge.Formats;

/// <summary>
/// The ranges beyond which a value is a wrong unit or a damaged file. They hold for files and arrays alike.
/// </summary>
internal static class ParticleRules
{
    private const int MinBoxSize = 4, MaxZernikeTerms = 256;

    /// <summary>A sentence that says what is wrong, or null.</summary>
    public static string? Fault(in Particle particle)
    {
        (Pose pose, CtfParameters ctf) = (particle.Pose, particle.Ctf);
        return Beyond("rlnAngleRot", pose.RotDegrees, 1e4, "degrees")
            ?? Beyond("rlnAngleTilt", pose.TiltDegrees, 1e4, "degrees")
            ?? Beyond("rlnAnglePsi", pose.PsiDegrees, 1e4, "degrees")
            ?? Beyond("The origin's x", pose.ShiftXAngstrom, 1e6, "Å")
            ?? Beyond("The origin's y", pose.ShiftYAngstrom, 1e6, "Å")
            ?? Beyond("rlnDefocusU", ctf.DefocusUAngstrom, 1e7, "Å")
            ?? Beyond("rlnDefocusV", ctf.DefocusVAngstrom, 1e7, "Å")
            ?? Beyond("rlnDefocusAngle", ctf.DefocusAngleDegrees, 1e5, "degrees")
            ?? Beyond("rlnPhaseShift", ctf.PhaseShiftDegrees, 1e4, "degrees")
            ?? Outside("rlnCtfBfactor", ctf.BFactor, -1e3, 1e5, "Å²")
            ?? Beyond("rlnCtfScalefactor", ctf.Scale, 1e4, "times")
            ?? (particle.HalfSet is 0 or 1 or 2 ? null : $"The half set is {particle.HalfSet}, not 1 or 2.");
    }

    /// <summary>A sentence that says what is wrong, or null.</summary>
    public static string? Fault(OpticsGroup group)
    {
        (double m00, double m01, double m10, double m11) = group.Magnification;
        return PixelSizeFault(group.PixelSizeAngstrom)
            ?? Outside("The box", group.BoxSize, MinBoxSize, InputLimits.BoxSize, "pixels")
            ?? Outside("rlnVoltage", group.VoltageKilovolts, 1, 5000, "kV")
            ?? Beyond("rlnSphericalAberration", group.SphericalAberrationMillimetres, 100, "mm")
            ?? Outside("rlnAmplitudeContrast", group.AmplitudeContrast, 0, 1, "as a fraction")
            ?? Beyond("rlnBeamTiltX", group.BeamTiltXMilliradians, 100, "mrad")
            ?? Beyond("rlnBeamTiltY", group.BeamTiltYMilliradians, 100, "mrad")
            ?? Outside("rlnMagMat00", m00, 0.5, 2, "times")
            ?? Beyond("rlnMagMat01", m01, 0.25, "times")
            ?? Beyond("rlnMagMat10", m10, 0.25, "times")
            ?? Outside("rlnMagMat11", m11, 0.5, 2, "times")
            ?? ZernikeFault("rlnOddZernike", group.OddZernike)
            ?? ZernikeFault("rlnEvenZernike", group.EvenZernike)
            ?? (Enum.IsDefined(group.CtfState) ? null : $"The CTF state {group.CtfState} is not known.");
    }

    public static string? PixelSizeFault(double angstrom) => Outside("The pixel size", angstrom, 0.01, 1000, "Å");

    private static string? ZernikeFault(string name, IReadOnlyList<double> terms) =>
        Outside(name, terms.Count, 0, MaxZernikeTerms, "terms")
        ?? terms.Select(term => Beyond($"A term of {name}", term, 1e9, "radians")).OfType<string>().FirstOrDefault();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static string? Beyond(string name, double value, double limit, string unit) =>
        Outside(name, value, -limit, limit, unit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static string? Outside(string name, double value, double low, double high, string unit) =>
        value >= low && value <= high ? null : Describe(name, value, low, high, unit);

    private static string Describe(string name, double value, double low, double high, string unit) =>
        FormattableString.Invariant($"{name} is {value:G7}, but must be from {low} to {high} {unit}.");
}
