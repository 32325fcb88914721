using FusionBridge.Contract.V1;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

/// <summary>A request's curve, where it comes as an array.</summary>
internal static class GivenCurve
{
    /// <summary>Null without a curve, or for one in a file.</summary>
    public static CurveColumns? Columns(Curve? curve, ArrayReader arrays) =>
        curve is { HasPath: false } ? ReadColumns(curve, arrays) : null;

    private static CurveColumns ReadColumns(Curve curve, ArrayReader arrays)
    {
        double[] values = arrays.Numbers("saxs", curve.Columns, axes: 2);
        (long rows, int points) = (curve.Columns.Shape[0], (int)curve.Columns.Shape[1]);
        return rows is 2 or 3
            ? new(values[..points], values[points..(2 * points)], rows == 3 ? values[(2 * points)..] : null)
            : throw Failures.BadRequest(
                $"The array \"saxs\" has {rows} rows.", "Give q, the intensity and, if known, its error.");
    }
}
