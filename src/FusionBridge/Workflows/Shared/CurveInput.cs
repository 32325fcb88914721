using FusionBridge.Formats;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>A workflow's curve, from a file or from arrays.</summary>
internal static class CurveInput
{
    /// <summary>Null if neither is given.</summary>
    public static RawCurve? Read(
        string? path, int? number, CurveColumns? columns, FileScope scope, NoticeLog notices) =>
        (path, columns) switch
        {
            (null, null) => null,
            (not null, null) => SaxsFile.Read(path, scope, notices, number),
            (null, not null) => RawCurve.Clean(columns.Q, columns.Intensity, columns.Error, source: null, notices),
            _ => throw new InputException(
                null, null, "A curve is given both as a file and as arrays.", "Give one of the two."),
        };
}
