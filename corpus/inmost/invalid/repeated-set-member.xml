<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
0 1 0
0 0 1
]]></Nodes>
<Cells><Connections><![CDATA[
4 0 1 2 3
]]></Connections></Cells>
<Sets><Set Name="BASE"><![CDATA[ Node:0 Node:1 Node:0 ]]></Set></Sets>
</Mesh></ParallelMesh>
