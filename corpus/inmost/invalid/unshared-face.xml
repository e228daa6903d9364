<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
0 1 0
1 1 0
0 0 0
1 0 0
1 1 0
]]></Nodes>
<Cells><Connections Dimensions="2"><![CDATA[
3 4 5 6
3 0 3 2
]]></Connections></Cells>
</Mesh></ParallelMesh>
