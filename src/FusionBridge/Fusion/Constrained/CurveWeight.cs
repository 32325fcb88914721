namespace FusionBridge.Fusion.Constrained;

/// <summary>The weight that the curve had in a solution, as the product of two shares.</summary>
/// <param name="LastQ">The highest q that was used, in 1/Å.</param>
/// <param name="Relevance">Near 1 where the images leave the map open as far as the curve moves it.</param>
/// <param name="RobustWeight">1 if the solution fits the curve within its errors, and less the worse it fits.</param>
internal sealed record CurveWeight(double LastQ, double Relevance, double RobustWeight)
{
    public string InWords =>
        $"The curve had {(int)Math.Round(100 * Relevance * RobustWeight)}% of its full weight{Reason}";

    private string Reason => (Relevance, RobustWeight) switch
    {
        ( < 0.5, _) => ": the images settle most of what it measures.",
        (_, < 0.5) => ": no map that fits the images follows it within its errors.",
        _ => ".",
    };
}
