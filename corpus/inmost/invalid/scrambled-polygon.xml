<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
2 0 0
0 1 0
1 1 0
2 1 0
]]></Nodes>
<Cells><Connections Dimensions="2"><![CDATA[
4 0 1 4 3
4 4 1 2 5
]]></Connections></Cells>
</Mesh></ParallelMesh>
