using FusionBridge.Contract.V1;
using FusionBridge.Scattering;
using FusionBridge.Workflows;

namespace FusionBridge.Contract.Tasks;

/// <summary>A request's curve in the terms of the workflows' options. All is null where there is none.</summary>
internal sealed record GivenCurve(string? Path, CurveColumns? Columns, QUnit? Unit)
{
    public static GivenCurve Of(Curve? curve, FileScope scope, ArrayReader arrays) => curve is null
        ? new(null, null, null)
        : new(
            scope.Input(curve.HasPath, curve.Path),
            curve.HasPath ? null : ReadColumns(curve, arrays),
            curve.Unit switch
            {
                Curve.Types.Unit.Unspecified => null,
                Curve.Types.Unit.InverseAngstrom => QUnit.InverseAngstrom,
                Curve.Types.Unit.InverseNanometre => QUnit.InverseNanometre,
                _ => throw Failures.UnknownChoice(curve.Unit),
            });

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
