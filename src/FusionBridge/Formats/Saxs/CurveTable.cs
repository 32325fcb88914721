using FusionBridge.Scattering;

namespace FusionBridge.Formats;

/// <summary>One measured curve of a file, not yet cleaned.</summary>
/// <param name="Label">How the user would find it in the file.</param>
/// <param name="Q">As written; <paramref name="Axis"/> turns it into q.</param>
internal sealed record CurveTable(string Label, double[] Q, double[] Intensity, double[]? Error, CurveAxis Axis)
{
    /// <summary>What reading it has shown, which is told only if it is the curve that is taken.</summary>
    public IReadOnlyList<Notice> Notices { get; init; } = [];

    public RawCurve Clean(string file, NoticeLog notices)
    {
        foreach (Notice notice in Notices)
        {
            notices.Add(notice);
        }

        if (Axis.Conversion is { } conversion)
        {
            notices.Inform($"{file}: {conversion}");
        }

        return RawCurve.Clean([.. Q.Select(Axis.ToQ)], Intensity, Error, file, notices) with
        {
            StatedUnit = Axis.Unit,
            IsUnitCertain = Axis is { Conversion: not null, Unit: not null },
        };
    }
}
