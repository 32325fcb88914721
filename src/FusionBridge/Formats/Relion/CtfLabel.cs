using FusionBridge.Microscopy;

namespace FusionBridge.Formats;

/// <summary>
/// The labels, without "rln", of <see cref="CtfParameters"/>. As in RELION, one that the particles lack is looked up in
/// their row of the optics table.
/// </summary>
internal enum CtfLabel
{
    DefocusU,
    DefocusV,
    DefocusAngle,
    PhaseShift,
    CtfBfactor,
    CtfScalefactor,
}

internal static class CtfLabels
{
    public static CtfLabel[] In(TableReader table) =>
        Array.FindAll(Enum.GetValues<CtfLabel>(), label => table.Has($"rln{label}"));

    public static CtfParameters With(this CtfParameters ctf, CtfLabel label, float value) => label switch
    {
        CtfLabel.DefocusU => ctf with { DefocusUAngstrom = value },
        CtfLabel.DefocusV => ctf with { DefocusVAngstrom = value },
        CtfLabel.DefocusAngle => ctf with { DefocusAngleDegrees = value },
        CtfLabel.PhaseShift => ctf with { PhaseShiftDegrees = value },
        CtfLabel.CtfBfactor => ctf with { BFactor = value },
        _ => ctf with { Scale = value },
    };
}
