using System.Numerics.Tensors;
using System.Text;
using FusionBridge.Diagnostics;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Reports;
using FusionBridge.Scattering;

namespace FusionBridge.Workflows;

/// <summary>Compares any map with a SAXS curve.</summary>
public static class CheckWorkflow
{
    private const string Stage = "Comparing";
    private const int LeastSize = 8;

    /// <summary>A curve that does not fit is a result, not an error.</summary>
    /// <exception cref="InputException">An input or option is at fault. Nothing was written.</exception>
    public static CheckResult Run(
        CheckOptions options, IProgress<RunEvent>? progress = null, CancellationToken cancellation = default)
    {
        Workers workers = ParticleRun.WorkersFor(options.Threads, cancellation);
        string[] outputs = options.HtmlPath is { } page ? [options.Scope.Resolve(page)] : [];
        OutputGuard.RequireFree(outputs, options.Overwrite);
        var notices = new NoticeLog(progress);
        RawCurve raw = CurveInput.Read(options.CurvePath, options.CurveNumber, options.Curve, options.Scope, notices)
            ?? throw new InputException(null, null, "No curve is given.", $"Name one with {Mention.Curve}.");
        DensityMap map = ReadMap(options, notices);

        progress?.Report(new StageProgress(Stage, 0));
        if (Solvent.Flattened(map, notices) is not { } flat
            || new CurveTest(flat, views: null, workers) is not { Model: not null } test)
        {
            throw new InputException(
                options.MapPath,
                null,
                "No particle stands out from this map's solvent.",
                "Give a map of one particle.");
        }

        SettledCurve curve = raw.Settle(options.CurveUnit, test.RgAngstrom, notices);
        var result = new CheckResult(Compare(test, curve, map.PixelSizeAngstrom, options, notices));
        cancellation.ThrowIfCancellationRequested();
        foreach (string output in outputs)
        {
            OutputGuard.RequireSafe(
                outputs, new[] { options.MapPath, options.CurvePath }.OfType<string>().Select(options.Scope.Resolve));
            AtomicFile.Write(output, stream => stream.Write(Encoding.UTF8.GetBytes(result.Html)));
        }

        progress?.Report(new StageProgress(Stage, 1));
        return result;
    }

    private static CheckDocument Compare(
        CurveTest test, SettledCurve curve, double pixelSize, CheckOptions options, NoticeLog notices)
    {
        SolutionModel model = test.Model!;
        SaxsPoint[] bins = CurveFit.Bins(model, curve.Trusted);
        CurveComparison? fit = CurveComparison.Of(model, curve);
        CurveFit? best = fit is null ? null : CurveFit.AtBestStretch(model, bins);
        Compatibility compatibility = test.Of(curve);
        return new CheckDocument(
            ReportDocument.CurrentFormat,
            ReportDocument.ProgramVersion,
            options.MapPath,
            options.CurvePath,
            compatibility.Compatible,
            fit?.ChiSquare,
            fit?.Misfit,
            curve.Guinier?.RgAngstrom,
            model.Body.RgAngstrom,
            pixelSize,
            best?.Stretch * pixelSize,
            best?.Misfit(bins),
            SaxsSection.Of(curve, compatibility, fit is null ? [] : new() { [MapKind.Checked.Key] = fit }),
            notices.Entries);
    }

    private static DensityMap ReadMap(CheckOptions options, NoticeLog notices)
    {
        DensityMap map = (options.MapPath, options.Map) switch
        {
            ({ } path, null) => MrcFile.ReadMap(options.Scope.Resolve(path), notices, options.PixelSizeAngstrom),
            (null, { } given) =>
                given with { PixelSizeAngstrom = options.PixelSizeAngstrom ?? given.PixelSizeAngstrom },
            _ => throw new InputException(null, null, "One map is needed.", "Give it either as a file or as an array."),
        };
        if (ParticleRules.PixelSizeFault(map.PixelSizeAngstrom) is not null)
        {
            throw Fault(
                $"{map.PixelSizeAngstrom} Å is no pixel size of a molecule's map.", $"Set {Mention.PixelSize}.");
        }

        if (options is { MapPath: { } file, PixelSizeAngstrom: null } && map.PixelSizeAngstrom == 1)
        {
            notices.Warn(
                $"{file} has voxels of exactly 1 Å, which programs write when they know no size. "
                + $"Set {Mention.PixelSize} if that is wrong.");
        }

        if (map.Size < LeastSize)
        {
            throw Fault($"The map is only {map.Size} voxels wide.", $"Give one of {LeastSize} or more.");
        }

        return TensorPrimitives.IsFiniteAll<float>(map.Volume.Data)
            ? map
            : throw Fault("The map holds NaN or infinite voxels.", "Set them to zero.");

        InputException Fault(string problem, string remedy) => new(options.MapPath, null, problem, remedy);
    }
}
