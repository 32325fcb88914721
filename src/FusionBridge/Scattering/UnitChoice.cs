namespace FusionBridge.Scattering;

/// <summary>What settled the unit of q, from the strongest ground to the weakest.</summary>
internal enum UnitGround
{
    Option,
    File,
    ParticleSize,
    Curve,
    Guess,
}

/// <summary>The unit of q that a curve is read in, and why.</summary>
internal readonly record struct UnitChoice(QUnit Unit, UnitGround Ground)
{
    // The two readings differ tenfold, so a size within a factor of 2.5 fits only one of them.
    private const double SizeTolerance = 2.5;
    private const double ClearLead = 3;

    public string Symbol => Unit == QUnit.InverseAngstrom ? "1/Å" : "1/nm";

    public string Reason => Ground switch
    {
        UnitGround.Option => "as asked",
        UnitGround.File => "as the file says",
        UnitGround.ParticleSize => "to match the particle's size",
        UnitGround.Curve => "judging by the curve itself",
        _ => "as a guess",
    };

    public static UnitChoice Make(RawCurve curve, QUnit? option, double? particleRgAngstrom)
    {
        option = curve.IsUnitCertain ? null : option;
        if ((option ?? curve.StatedUnit) is { } given)
        {
            return new(given, option is null ? UnitGround.File : UnitGround.Option);
        }

        double? rg = Guinier.Fit(curve.In(QUnit.InverseAngstrom))?.RgAngstrom;
        foreach ((QUnit unit, int angstroms) in new[] { (QUnit.InverseAngstrom, 1), (QUnit.InverseNanometre, 10) })
        {
            if (rg * angstroms / particleRgAngstrom is > 1 / SizeTolerance and < SizeTolerance)
            {
                return new(unit, UnitGround.ParticleSize);
            }
        }

        double lead = Oddness(curve, rg, angstroms: 10) - Oddness(curve, rg, angstroms: 1);
        return new(
            lead >= 0 ? QUnit.InverseAngstrom : QUnit.InverseNanometre,
            Math.Abs(lead) > ClearLead ? UnitGround.Curve : UnitGround.Guess);
    }

    /// <summary>
    /// How unlike a usual experiment this reading is: Rg near 35 Å, and q from about 0.009 to 0.4 1/Å. People crop
    /// curves, so a late start or an early end counts only so much.
    /// </summary>
    private static double Oddness(RawCurve curve, double? rg, int angstroms)
    {
        double first = curve.Points.First(point => point.Q > 0).Q / angstroms;
        double last = curve.Points[^1].Q / angstroms;
        return (rg is null ? 0 : Square(Math.Log(rg.Value * angstroms / 35) / 0.65))
            + Square(Math.Clamp(Math.Log(first / 0.009) / 0.7, -3, 2))
            + Square(Math.Max(Math.Log(last / 0.4) / 0.6, -3));

        static double Square(double z) => z * z;
    }
}
