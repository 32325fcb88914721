namespace FusionBridge;

/// <summary>
/// An option as a message names it, in the terms of whichever front end is calling. It prints as the option's name.
/// </summary>
/// <param name="Property">Its property in the options records.</param>
internal readonly record struct Mention(string Property)
{
    public static Mention Class => new("ClassNumber");

    public static Mention Curve => new("CurvePath");

    public static Mention CurveNumber => new("CurveNumber");

    public static Mention CurveUnit => new("CurveUnit");

    public static Mention Diameter => new("DiameterAngstrom");

    public static Mention Force => new("Force");

    public static Mention HalfMaps => new("HalfMaps");

    public static Mention ImageRoot => new("ImageRoot");

    public static Mention Mask => new("MaskPath");

    public static Mention Overwrite => new("Overwrite");

    public static Mention PhaseFlipped => new("PhaseFlipped");

    public static Mention PixelSize => new("PixelSizeAngstrom");

    public static Mention Resolution => new("ResolutionLimitAngstrom");

    public static Mention Seeds => new("Seeds");

    public static Mention Subset => new("Subset");

    public static Mention Symmetry => new("Symmetry");

    public static Mention Threads => new("Threads");

    public static Mention Validate => new("Validate");

    /// <summary>A switch that is turned on.</summary>
    public string On => Is(true);

    /// <summary>The option with a value: a number, a switch's state or a member of an enum.</summary>
    public string Is(object value) => OptionTerms.Current.Setting(Property, value);

    public override string ToString() => OptionTerms.Current.Name(Property);
}
