namespace FusionBridge.Reports;

/// <summary>
/// Each thing keeps one colour in every chart. They are Okabe and Ito's, safe for colour-blind readers.
/// </summary>
internal static class Ink
{
    public const string Measured = "#3d4752";
    public const string Plain = "#e69f00";
    public const string EmOnly = "#009e73";
    public const string Fused = "#0072b2";
    public const string Alert = "#d55e00";
    public const string Faint = "#9aa5b1";
}
