using System.Text;

namespace FusionBridge.Tests.Support;

/// <summary>
/// Writes NumPy record files as cryoSPARC does. Each column has one array of elements, or one string, for a row.
/// </summary>
internal sealed record RawNpy(params (string Name, string Type, object[] Rows)[] Fields)
{
    /// <summary>
    /// The particles of <see cref="TinyProject"/>. SciPy made the rotation vectors from the transposes of RELION's
    /// matrices.
    /// </summary>
    public static RawNpy Tiny { get; } = new(
        ("uid", "<u8", [ulong.MaxValue, ulong.MaxValue - 1, 7UL, 3UL]),
        ("blob/path", "|S20", [">Extract/a.mrcs", ">Extract/a.mrcs", ">Extract/b.mrcs", ">Extract/b.mrcs"]),
        ("blob/idx", "<u4", [0, 1, 2, 0]),
        ("blob/shape", "<u4", [new[] { 8.0, 8 }]),
        ("blob/psize_A", "<f4", [2]),
        ("ctf/accel_kv", "<f4", [200]),
        ("ctf/cs_mm", "<f4", [1.4]),
        ("ctf/amp_contrast", "<f4", [0.07]),
        ("ctf/df1_A", "<f4", [15000, 16000, 21000, 9000]),
        ("ctf/df2_A", "<f4", [14000, 15500, 21100, 9100]),
        ("ctf/df_angle_rad", "<f4", [Math.PI / 4, -Math.PI / 18, Math.PI * 4 / 9, 0]),
        ("alignments3D/split", "<u4", [0, 1, 1, 0]),
        ("alignments3D/psize_A", "<f4", [2]),
        ("alignments3D/shift", "<f4", [new[] { 1.0, -2 }, new[] { -0.5, 0.25 }, new[] { 0, 1.5 }, new[] { -3, 0.5 }]),
        ("alignments3D/pose", "<f4",
        [
            new[] { 0.06185290, 0.35078521, 0.69091200 },
            new[] { 2.00955892, 1.68622015, 0.12205890 },
            new[] { -0.97543085, -1.39305962, 0.65857601 },
            new[] { -0.05863649, 1.22074291, 0.08374158 },
        ]));

    /// <summary>The .csg file of a job's output.</summary>
    public static string Group(string name, string type, params (string Slot, string File)[] results) =>
        $"created: 2024-01-01 10:00:00\ngroup:\n  description: 'All particles: with\n    alignments'\n  name: {name}\n"
        + $"  type: {type}\nresults:\n"
        + string.Concat(results.Select(result =>
            $"  {result.Slot}:\n    metafile: '>{result.File}'\n    num_items: 4\n    type: {type}.{result.Slot}\n"))
        + "version: v4.5.3\n";

    public RawNpy Only(params string[] prefixes) =>
        new(
            [.. Fields.Where(f => prefixes.Any(start => f.Name.StartsWith(start, StringComparison.Ordinal)))]);

    /// <summary>Adds or replaces a field. The last row repeats.</summary>
    public RawNpy With(string name, string type, params object[] rows) =>
        new([.. Fields.Where(field => field.Name != name), (name, type, rows)]);

    public object[] Rows(string name) => Fields.Single(field => field.Name == name).Rows;

    public byte[] ToBytes(params int[] order)
    {
        order = order.Length > 0 ? order : [0, 1, 2, 3];
        IEnumerable<string> entries = Fields.Select(field =>
            $"('{field.Name}', '{field.Type}'{(field.Rows[0] is double[] array ? $", ({array.Length},)" : "")})");
        string header =
            $"{{'descr': [{string.Join(", ", entries)}], 'fortran_order': False, 'shape': ({order.Length},), }}\n";
        IEnumerable<byte> data = order.SelectMany(row => Fields.SelectMany(field =>
            Encode(field.Type, field.Rows[Math.Min(row, field.Rows.Length - 1)])));
        byte[] length = BitConverter.GetBytes((ushort)header.Length);
        return [0x93, .. "NUMPY"u8, 1, 0, .. length, .. Encoding.ASCII.GetBytes(header), .. data];
    }

    private static IEnumerable<byte> Encode(string type, object value) => (type, value) switch
    {
        (_, double[] array) => array.SelectMany(element => Encode(type, element)),
        (['>', .. var rest], _) => Encode($"<{rest}", value).Reverse(),
        ("|S20", string text) => Encoding.UTF8.GetBytes(text.PadRight(20, '\0')),
        ("<U20", string text) => Encoding.UTF32.GetBytes(text.PadRight(20, '\0')),
        ("<u8", _) => BitConverter.GetBytes((ulong)value),
        ("<u4", _) => BitConverter.GetBytes(Convert.ToUInt32(value, null)),
        ("<f4", _) => BitConverter.GetBytes(Convert.ToSingle(value, null)),
        _ => BitConverter.GetBytes(Convert.ToDouble(value, null)),
    };
}
