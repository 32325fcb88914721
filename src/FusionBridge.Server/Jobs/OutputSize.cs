using FusionBridge.Contract;
using FusionBridge.Contract.V1;
using static FusionBridge.Contract.V1.Request;

namespace FusionBridge.Server.Jobs;

/// <summary>The room that is kept for a job's record and outputs until it ends: an upper estimate.</summary>
internal static class OutputSize
{
    private const long RecordBytes = 64 << 10, PageBytes = 1 << 20, ReportBytes = 4 << 20;

    // A row of a refinement's STAR file has about 400 bytes.
    private const long RowBytes = 1024;

    // The samples of all shells take about as much as six maps, and a fusion writes no more than eight.
    private const int MostMaps = 8;

    // The report holds small copies of the maps, which take less than two maps do, and never more than this.
    private const long MostSurfaceBytes = 6 << 20;

    public static long Of(Request request, Cost cost)
    {
        double map = sizeof(float) * Math.Pow(cost.BoxSize, 3);
        return long.CreateSaturating(RecordBytes + request.TaskCase switch
        {
            TaskOneofCase.Fuse =>
                MostMaps * map + RowBytes * cost.Particles + ReportBytes + Math.Min(2 * map, MostSurfaceBytes),
            TaskOneofCase.Reconstruct => map,
            TaskOneofCase.SliceShells => MostMaps * map,
            TaskOneofCase.Check => PageBytes,

            // A shell's coefficients, and two complex values for each further direction.
            _ => ReportBytes + 4.0 * sizeof(double) * Math.Max(request.FuseShell?.At?.Shape.FirstOrDefault() ?? 0, 0),
        });
    }
}
