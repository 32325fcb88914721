using System.Globalization;
using FusionBridge.Formats;
using FusionBridge.Microscopy;

namespace FusionBridge.Particles;

/// <summary>Writes particles that came from no table of RELION's as a STAR file of RELION 3.1.</summary>
internal static class ParticleSetWriter
{
    /// <param name="stackName">The name to write for a stack's number.</param>
    public static void Write(
        Stream stream, IReadOnlyList<OpticsGroup> optics, IEnumerable<Particle> particles, Func<int, string> stackName)
    {
        using var star = new StarWriter(stream);
        WriteTable(star, "optics", optics.Index(), [.. OpticsColumns(optics)]);
        (string, Func<Particle, object>)[] ctf =
        [
            ("rlnDefocusU", p => p.Ctf.DefocusUAngstrom),
            ("rlnDefocusV", p => p.Ctf.DefocusVAngstrom),
            ("rlnDefocusAngle", p => p.Ctf.DefocusAngleDegrees),
            ("rlnPhaseShift", p => p.Ctf.PhaseShiftDegrees),
            ("rlnCtfBfactor", p => p.Ctf.BFactor),
            ("rlnCtfScalefactor", p => p.Ctf.Scale),
        ];
        WriteTable(
            star,
            "particles",
            particles,
            [
                ("rlnImageName", p => $"{p.Image.Index + 1:D6}@{stackName(p.Image.Stack)}"),
                ("rlnOpticsGroup", p => p.OpticsIndex + 1),
                ("rlnAngleRot", p => p.Pose.RotDegrees),
                ("rlnAngleTilt", p => p.Pose.TiltDegrees),
                ("rlnAnglePsi", p => p.Pose.PsiDegrees),
                ("rlnOriginXAngst", p => p.Pose.ShiftXAngstrom),
                ("rlnOriginYAngst", p => p.Pose.ShiftYAngstrom),
                ("rlnRandomSubset", p => p.HalfSet),
                .. optics.All(group => group.CtfState == CtfState.None) ? [] : ctf,
            ]);
    }

    private static void WriteTable<TRow>(
        StarWriter star, string block, IEnumerable<TRow> rows, (string Label, Func<TRow, object> Of)[] columns)
    {
        star.BeginTable(block, Array.ConvertAll(columns, column => column.Label));
        foreach (TRow row in rows)
        {
            star.WriteRow(Array.ConvertAll(columns, column => column.Of(row)));
        }
    }

    private static IEnumerable<(string, Func<(int Index, OpticsGroup Group), object>)> OpticsColumns(
        IReadOnlyList<OpticsGroup> optics)
    {
        yield return ("rlnOpticsGroup", row => row.Index + 1);
        yield return ("rlnOpticsGroupName", row => $"opticsGroup{row.Index + 1}");
        yield return ("rlnImagePixelSize", row => row.Group.PixelSizeAngstrom);
        yield return ("rlnImageSize", row => row.Group.BoxSize);
        yield return ("rlnImageDimensionality", _ => 2);
        yield return ("rlnVoltage", row => row.Group.VoltageKilovolts);
        yield return ("rlnSphericalAberration", row => row.Group.SphericalAberrationMillimetres);
        yield return ("rlnAmplitudeContrast", row => row.Group.AmplitudeContrast);
        yield return ("rlnCtfDataArePhaseFlipped", row => row.Group.CtfState == CtfState.PhaseFlipped ? 1 : 0);
        yield return ("rlnCtfDataAreCtfPremultiplied", row => row.Group.CtfState == CtfState.Premultiplied ? 1 : 0);
        if (optics.Any(group => group.BeamTiltXMilliradians != 0 || group.BeamTiltYMilliradians != 0))
        {
            yield return ("rlnBeamTiltX", row => row.Group.BeamTiltXMilliradians);
            yield return ("rlnBeamTiltY", row => row.Group.BeamTiltYMilliradians);
        }

        if (optics.Any(group => group.Magnification != Magnification.Identity))
        {
            yield return ("rlnMagMat00", row => row.Group.Magnification.M00);
            yield return ("rlnMagMat01", row => row.Group.Magnification.M01);
            yield return ("rlnMagMat10", row => row.Group.Magnification.M10);
            yield return ("rlnMagMat11", row => row.Group.Magnification.M11);
        }

        if (optics.Any(group => group.OddZernike.Count > 0))
        {
            yield return ("rlnOddZernike", row => List(row.Group.OddZernike));
        }

        if (optics.Any(group => group.EvenZernike.Count > 0))
        {
            yield return ("rlnEvenZernike", row => List(row.Group.EvenZernike));
        }

        static string List(IEnumerable<double> values) =>
            $"[{string.Join(',', values.DefaultIfEmpty().Select(v => v.ToString(CultureInfo.InvariantCulture)))}]";
    }
}
