namespace FusionBridge.Fusion.Constrained;

/// <summary>How much say the curve had in a solution. Its weight is the product of two shares.</summary>
/// <param name="LastQ">The highest q that was used, in 1/Å.</param>
/// <param name="Room">Near 1 where the map misses the curve and the images leave that open; else near 0.</param>
/// <param name="Credence">1 if the solution fits the curve within its errors, and less the worse it fits.</param>
internal sealed record CurveUse(double LastQ, double Room, double Credence)
{
    public string InWords => $"The curve had {(int)Math.Round(100 * Room * Credence)}% of its full weight{Reason}";

    private string Reason => (Room, Credence) switch
    {
        ( < 0.5, _) => ": the images settle what it measures, or the map agrees with it already.",
        (_, < 0.5) => ": no map that fits the images follows it within its errors.",
        _ => ".",
    };
}
