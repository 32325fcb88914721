using System.Numerics.Tensors;
using FusionBridge.Diagnostics;
using FusionBridge.Numerics;
using FusionBridge.Scattering;

namespace FusionBridge.Reports;

/// <summary>The texts of report.json and report.html, their gist for a terminal, and ChimeraX's files.</summary>
internal sealed record FuseReport(string Json, string Html, string Summary, Dictionary<string, string> ChimeraX)
{
    /// <summary>Transforms each map once, and holds no more than two spectra at a time.</summary>
    public static FuseReport Build(ReportInputs inputs, Workers workers)
    {
        // Much of what follows runs once and alone, so independent parts go side by side.
        (Coverage coverage, Advice advice, HalfMapResolution resolution) = (null!, null!, null!);
        workers.Together(
            () => resolution = Resolution(inputs, workers),
            () =>
            {
                coverage = Coverage.Of(inputs.Views, workers);
                advice = Advice.Of(inputs.Views, coverage, hasCurve: inputs.Curve is not null, workers);
            });
        double shown = MapPictures.ShownResolution(inputs.Plain, resolution.BestConeAngstrom);
        var pictures = new Dictionary<MapKind, MapPictures>();
        var fits = new Dictionary<string, CurveComparison>();
        Examine(MapKind.Plain, inputs.Plain);
        Spectrum emOnly = Examine(MapKind.EmOnly, inputs.EmOnly);
        ShellProducts? change = inputs.Fused is { } fused
            ? new(emOnly, Examine(MapKind.Fused, fused), inputs.Shells, workers)
            : null;
        var surfaces = SurfaceMaps.Of(inputs, pictures, workers);

        var document = new ReportDocument(
            ReportDocument.CurrentFormat,
            ReportDocument.ProgramVersion,
            Verdict: null,
            new ParticleFacts(
                inputs.ParticleCount,
                inputs.Plain.Size,
                inputs.Plain.PixelSizeAngstrom,
                inputs.Symmetry.Name,
                inputs.HalvesAreIndependent),
            ResolutionRange.Of(inputs, coverage, change),
            inputs.Fused is null ? null : Change(inputs.EmOnly.Volume, inputs.Fused.Volume, workers),
            shown,
            inputs.Curve is null ? null : SaxsSection.Of(inputs.Curve, inputs.Compatibility!, fits),
            inputs.Poses,
            coverage,
            resolution,
            inputs.Validation,
            inputs.Learned,
            inputs.Sharpening,
            advice,
            Contours.Of(inputs, surfaces.Maps[^1].Cube),
            Methods: null,
            FreeForm.Finite(inputs.Inputs),
            FreeForm.Finite(inputs.Settings),
            FreeForm.Finite(inputs.Solver),
            inputs.Harmonic is null ? null : FreeForm.Finite(inputs.Harmonic),
            inputs.Notices);
        document = document with { Verdict = VerdictWriter.Of(document), Methods = MethodsText.Of(document) };

        // Both spend most of their time in the just-in-time compiler, so they gain from running side by side.
        string html = "", json = "";
        workers.Together(
            () => html = ReportPage.Write(document, pictures, surfaces, workers),
            () => json = ReportJson.Write(document));
        return new(json, html, VerdictWriter.Summary(document), ChimeraXFiles.Of(document, inputs.DiameterAngstrom));

        Spectrum Examine(MapKind kind, DensityMap map)
        {
            var crop = MapSpectrum.Of(map, workers);
            workers.Together(() => Compare(kind, crop), () => pictures[kind] = MapPictures.Of(crop, shown));
            return crop.Spectrum;
        }

        void Compare(MapKind kind, MapSpectrum map)
        {
            if (inputs.Curve is { } curve && ParticleBody.Find(map) is { } body
                && CurveComparison.Of(new SolutionModel(body, workers), curve) is { } fit)
            {
                fits[kind.Key] = fit;
            }
        }
    }

    /// <summary>|after − before| / |before| over the voxels, since shells leave out the mean and the corners.</summary>
    private static double Change(Volume before, Volume after, Workers workers) => Math.Sqrt(
        before.SumOverPlanes(workers, z => Math.Pow(TensorPrimitives.Distance(before.Plane(z), after.Plane(z)), 2))
        / before.SumOfSquares(workers));

    private static HalfMapResolution Resolution(ReportInputs inputs, Workers workers)
    {
        var first = Spectrum.Of(inputs.PlainHalf1.Volume, workers);
        var products = new ShellProducts(first, Spectrum.Of(inputs.PlainHalf2.Volume, workers), inputs.Shells, workers);
        return HalfMapResolution.Of(products, inputs.Plain.WidthAngstrom, inputs.GivenViews, workers);
    }
}
