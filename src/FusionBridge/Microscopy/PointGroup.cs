using System.Globalization;
using FusionBridge.Numerics;

namespace FusionBridge.Microscopy;

/// <summary>A rotational symmetry, with its axes where RELION puts them.</summary>
public sealed class PointGroup
{
    private const int MaxFold = 360;
    private static readonly Vector3D X = new(1, 0, 0), Z = new(0, 0, 1);
    private static readonly double Golden = (1 + Math.Sqrt(5)) / 2;

    private PointGroup(string name, params (int Fold, Vector3D Axis)[] generators)
    {
        (Name, Generators) = (name, generators);
        Rotations = Close([.. generators.Select(g => Rotation.About(g.Axis, 2 * Math.PI / g.Fold))]);
        GridRotations = [.. Rotations.Where(MapsGridOntoItself)];
        CosetRotations =
            [.. Rotations.Where((g, i) => !Rotations.Take(i).Any(c => MapsGridOntoItself(g * c.Inverse())))];
    }

    public static PointGroup C1 { get; } = new("C1");

    public string Name { get; }

    /// <summary>Every rotation of the group, the identity first.</summary>
    public IReadOnlyList<Rotation> Rotations { get; }

    public int Order => Rotations.Count;

    /// <summary>The axes whose rotations, repeated and combined, give all the others.</summary>
    internal IReadOnlyList<(int Fold, Vector3D Axis)> Generators { get; }

    /// <summary>Where the axes lie if not as RELION has them for this name, such as "a two-fold axis on y".</summary>
    internal string? OtherAxes { get; private init; }

    /// <summary>The subgroup that only swaps and flips axes, and so needs no resampling; the identity first.</summary>
    internal IReadOnlyList<Rotation> GridRotations { get; }

    /// <summary>Each rotation of the group is a grid rotation times one of these; the identity first.</summary>
    internal IReadOnlyList<Rotation> CosetRotations { get; }

    /// <summary>Reads Cn, Dn, T, O, I or I1 to I4, in either case.</summary>
    public static PointGroup Parse(string text)
    {
        string name = text.Trim().ToUpperInvariant();
        return name switch
        {
            "T" => new(name, (3, Z), (2, new(0, Math.Sqrt(2), 1))),
            "O" => new(name, (4, Z), (3, new(1, 1, 1))),
            "I1" => new(name, (2, Z), (3, new(1, 1, 1)), (5, new(0, 1, Golden))),
            "I" or "I2" => new(name, (2, Z), (3, new(1, 1, 1)), (5, new(1, 0, Golden))),
            "I3" => new(name, (5, Z), (5, new(-2, 0, 1))),
            "I4" => new(name, (5, Z), (5, new(2, 0, 1))),
            ['C', .. var digits] when Fold(digits) is int fold => new(name, (fold, Z)),
            ['D', .. var digits] when Fold(digits) is int fold => new(name, (fold, Z), (2, X)),
            _ => throw new InputException(
                null,
                null,
                $"The symmetry \"{text}\" is not known.",
                $"Use Cn or Dn (n up to {MaxFold}), T, O, or I1 to I4."),
        };

        static int? Fold(string digits) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int n) && n is >= 1 and <= MaxFold
                ? n
                : null;
    }

    public override string ToString() => Name;

    /// <summary>
    /// The group as cryoSPARC lays it. Its Dn has a two-fold axis on y, as RELION's has too if n is even. Its other
    /// groups lie as RELION's.
    /// </summary>
    internal PointGroup InCryoSparc() => Name[0] == 'D' && Generators[0].Fold % 2 == 1
        ? Turned(90, "a two-fold axis on y, as in cryoSPARC")
        : this;

    /// <summary>The same symmetry in every frame that the field's programs use, this one first.</summary>
    internal IEnumerable<PointGroup> InEveryFrame() => Name[0] switch
    {
        'D' => new[] { this, InCryoSparc() }.Distinct(),
        'T' =>
        [
            this,
            Turned(180, "a three-fold axis on z and a two-fold axis leaning to −y"),
            Turned(-90, "a three-fold axis on z and a two-fold axis leaning to +x"),
            Turned(90, "a three-fold axis on z and a two-fold axis leaning to −x"),
            new(Name, (2, Z), (3, new(1, 1, 1))) { OtherAxes = "two-fold axes on x, y and z" },
        ],
        'I' =>
        [
            this,
            .. Enumerable.Range(1, 4).Select(n => $"I{n}").Except([Name == "I" ? "I2" : Name]).Select(Parse),
            Parse("I3").Turned(90, "a five-fold axis on z and a two-fold axis on x"),
            Parse("I4").Turned(90, "a five-fold axis on z and a two-fold axis on x"),
        ],
        _ => [this],
    };

    private PointGroup Turned(double degreesAboutZ, string axes)
    {
        var turn = Rotation.About(Z, double.DegreesToRadians(degreesAboutZ));
        return new(Name, [.. Generators.Select(g => (g.Fold, turn * g.Axis))]) { OtherAxes = axes };
    }

    private static bool MapsGridOntoItself(Rotation rotation) => IsAxis(rotation.Row0) && IsAxis(rotation.Row1);

    private static bool IsAxis(Vector3D v) => Math.Abs(v.X) + Math.Abs(v.Y) + Math.Abs(v.Z) < 1 + 1e-6;

    private static List<Rotation> Close(Rotation[] generators)
    {
        List<Rotation> group = [Rotation.Identity];
        for (int i = 0; i < group.Count; i++)
        {
            foreach (Rotation generator in generators)
            {
                Rotation product = generator * group[i];
                if (!group.Exists(known => Distance(known, product) < 1e-6))
                {
                    group.Add(product);
                }
            }
        }

        return group;

        static double Distance(Rotation a, Rotation b) => (a.Row0 - b.Row0).Length + (a.Row1 - b.Row1).Length;
    }
}
