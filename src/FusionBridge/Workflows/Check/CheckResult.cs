using FusionBridge.Reports;

namespace FusionBridge.Workflows;

/// <summary>How a map compares with a curve. A figure is null where the curve's range cannot give it.</summary>
public sealed class CheckResult
{
    private readonly CheckDocument _document;

    internal CheckResult(CheckDocument document) => _document = document;

    /// <summary>Whether the two can show the same molecule.</summary>
    public bool Compatible => _document.Compatible;

    /// <summary>Reduced, with the curve's own errors.</summary>
    public double? ChiSquare => _document.ChiSquare;

    /// <summary>The typical relative difference that noise does not explain.</summary>
    public double? Misfit => _document.Misfit;

    public double? CurveRgAngstrom => _document.CurveRgAngstrom;

    public double MapRgAngstrom => _document.MapRgAngstrom;

    public double? BestPixelSizeAngstrom => _document.BestPixelSizeAngstrom;

    /// <summary>The verdict and the main figures, in a few lines.</summary>
    public string Summary => field ??= _document.ToText();

    public string Json => field ??= ReportJson.Write(_document);

    /// <summary>A page with the plots, which needs no other file.</summary>
    public string Html => field ??= _document.ToHtml();
}
