using FusionBridge.Formats;
using FusionBridge.Fusion;
using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>
/// The options of one call from <c>relion_refine --external_reconstruct</c>. What is null comes from the run's files.
/// </summary>
/// <param name="RequestPath">The STAR file that RELION names as the last argument.</param>
public sealed record HookOptions(string RequestPath)
{
    /// <summary>Null for the same method without a curve.</summary>
    public string? CurvePath { get; init; }

    /// <summary>Which of the file's measured curves, counted from 1. It is needed if there are several.</summary>
    public int? CurveNumber { get; init; }

    public QUnit? CurveUnit { get; init; }

    public string? Symmetry { get; init; }

    public double? DiameterAngstrom { get; init; }

    public double? PixelSizeAngstrom { get; init; }

    /// <summary>Uses the curve even in an iteration whose map it does not fit.</summary>
    public bool Force { get; init; }

    /// <summary>Null for every core.</summary>
    public int? Threads { get; init; }

    public FileScope Scope { get; init; } = FileScope.Default;
}

/// <param name="Path">The map that was written for RELION.</param>
public sealed record HookResult(string Path, bool UsedCurve);

/// <summary>
/// Makes the reference of RELION's next iteration by the constrained method. A call uses the data of one half set and
/// keeps no state, so the halves share no more than RELION has joined at low resolution.
/// </summary>
public static class HookWorkflow
{
    private const int LeastSize = 16;

    public static HookResult Run(
        HookOptions options, IProgress<RunEvent>? progress = null, CancellationToken cancellation = default)
    {
        var notices = new NoticeLog(progress);
        Workers workers = ParticleRun.WorkersFor(options.Threads, cancellation);
        var run = new HookedRun(options);
        ReconstructionRequest request = run.Request;
        RawCurve? raw = CurveInput.Read(options.CurvePath, options.CurveNumber, null, options.Scope, notices);
        OutputGuard.RequireSafe([request.ResultPath], run.InputFiles);

        // Early iterations fill only the middle of the arrays, and are solved on a grid that holds just that.
        int size = Math.Min(LineFft.FastLength(Math.Max(request.CurrentSize, LeastSize)), request.BoxSize);
        InputLimits.RequireMemory(
            options.RequestPath,
            WorkEstimate.ForFusion(request.BoxSize, size, 0, false).MemoryBytes,
            "Refine particles in a smaller box, or without the hook.");
        using HookSums data = HookSums.Read(request, run.Grid.Resized(size), notices, cancellation);
        (Volume solved, bool usedCurve) = data.HasData
            ? Solve(data, run, raw, options, new RunContext(workers, notices))
            : (new Volume(size), false);
        Volume reference = Resampling.Resized(
            LowPass(solved, data.Trust, workers), request.BoxSize, workers, (double)size / request.BoxSize);
        AtomicFile.Write(
            request.ResultPath, stream => MrcFile.Write(stream, new DensityMap(reference, run.Grid.PixelSizeAngstrom)));
        return new HookResult(request.ResultPath, usedCurve);
    }

    private static (Volume Map, bool UsedCurve) Solve(
        HookSums data, HookedRun run, RawCurve? curve, HookOptions options, RunContext context)
    {
        MapGrid grid = data.Sums.Grid;
        using HookImages? images = HookImages.Read(run, options, grid, context);
        ImageData input = images?.Data ?? new(new SolverInput(data.Sums, data.Statistics, run.Symmetry));
        var request = new FusionRequest(input.Sums.Sums.Grid)
        {
            Support = run.Support,
            Curve = curve,
            CurveUnit = options.CurveUnit,
            Views = curve is null ? null : run.ReadViews(context.Workers.Cancellation),
            Force = options.Force,
        };
        FusionOutcome outcome = new FusionPipeline(request, context).Run(input);

        // An error would end the refinement, and an early map may well be too poor to fit the right curve.
        if (outcome.Curve is { Admitted: false } refused)
        {
            context.Notices.Warn(
                $"The curve is left out of {Path.GetFileName(run.Request.ResultPath)}, which it does not fit. "
                + refused.Compatibility.Message);
        }

        Volume map = (outcome.Fused ?? outcome.EmOnly).Volume;
        return (Resampling.OnGrid(map, grid, context.Workers).Volume, outcome.Fused is not null);
    }

    /// <summary>
    /// The priors sharpen noise too. Detail that the halves do not share must not guide the next alignment.
    /// </summary>
    private static Volume LowPass(Volume volume, double[] trust, Workers workers)
    {
        var fft = new VolumeFft(volume.Size, volume.Size, workers);
        float[] gain =
            RadialProfile.Table(volume, radius => radius <= volume.Size / 2 ? ShellStatistics.At(trust, radius) : 0);
        fft.Load(volume);
        fft.EditSheets((ky, sheet) =>
        {
            for (int z = 0; z < sheet.Rows; z++)
            {
                for (int kx = 0, kz = VolumeFft.Signed(z, sheet.Rows); kx < sheet.Columns; kx++)
                {
                    sheet[z, kx] *= gain[kx * kx + ky * ky + kz * kz];
                }
            }
        });
        fft.Unload(volume, (float)Math.Pow(volume.Size, -3));
        return volume;
    }
}
